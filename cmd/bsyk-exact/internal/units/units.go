// Package units forwards to the top-level internal/units.
package units

import "github.com/bsyk-exact/bsyk/internal/units"

// The functions of internal/units.
var (
	ParseDuration      = units.ParseDuration
	ParseSlurmDuration = units.ParseSlurmDuration
	ParseBytes         = units.ParseBytes
	Bare               = units.Bare
	Seconds            = units.Seconds
	Bytes              = units.Bytes
)
