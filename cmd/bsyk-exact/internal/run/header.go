package run

import (
	"encoding/json"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
)

// header is what a JSON table says about itself.
type header struct {
	program.Stamp
	Merged      json.RawMessage   `json:"merged,omitempty"`
	Conventions map[string]string `json:"conventions"`
	Digits      int               `json:"digits"`
	Routes      []string          `json:"routes"`
	CheckedBy   []string          `json:"cross_check_routes,omitempty"`
	Bits        int               `json:"working_precision_bits,omitempty"`
}

// conventions is docs/conventions.md in brief, for a file that has travelled without it.
var conventions = map[string]string{
	"fermions":    "{psi_j, psi_k} = 2 delta_jk, so psi^2 = 1",
	"hamiltonian": "H(t) = i^(q/2) sum over j1 < ... < jq of J_j1...jq(t) psi_j1 ... psi_jq",
	"variance":    "mean of J(t) J(t') = delta(t - t') / N^(q-1), times sigma_J (q-1)! if sigma_J is given",
	"entropy":     "annealed Renyi-2: S = -ln(mean of tr rho^2), natural logarithm",
	"I3":          "(N/2) ln 2 - S_AC - S_AD",
	"regions":     "input A has a sites, output C has c, and they share overlap; lbar means a = c = overlap = N - lbar",
	"rounding":    "to nearest, ties to even, from a proved enclosure; 0 is an exact zero",
}
