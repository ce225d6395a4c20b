package main

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/observables"
)

// descriptionVersion rises with any change to description, since a resumed run compares its JSON byte for byte.
const descriptionVersion = 1

// planners are the commands whose work a checkpoint can hold.
var planners = map[string]func(cmdline.Arguments) (*request, error){"entropy": planEntropy, "otoc": planOTOC, "size": planSize}

// description is a checkpoint's account of its request, the same for every spelling. docs/formats.md defines it.
type description struct {
	FormatVersion int        `json:"format_version"`
	Command       string     `json:"command"`
	Digits        int        `json:"digits"`
	Method        string     `json:"method"`
	Exponential   string     `json:"exponential"`
	Q             int        `json:"q"`
	SigmaJ        string     `json:"sigma_J,omitempty"`
	Switches      []string   `json:"switches,omitempty"`
	Flag          string     `json:"flag"` // the one that takes the values of the cases
	Cases         []casesOfN `json:"cases"`
	Times         []string   `json:"times"`
}

type casesOfN struct {
	N      int      `json:"N"`
	Values []string `json:"values"`
}

func (d description) String() string {
	text, _ := json.Marshal(d) // strings and integers cannot fail
	return string(text)
}

func (r *request) describe(options observables.Options) description {
	first := r.queries[0]
	d := description{
		FormatVersion: descriptionVersion, Digits: options.Digits, Q: first.Model.Q,
		Method: orAuto(options.Method), Exponential: orAuto(options.Exponential),
	}
	d.nameObservable(first.Observable)
	if first.Model.SigmaJ.Sign() != 0 {
		d.SigmaJ = first.Model.SigmaJ.String()
	}
	for i, query := range r.queries {
		if i == 0 || query.Model.N != r.queries[i-1].Model.N {
			d.Cases = append(d.Cases, casesOfN{N: query.Model.N})
		}
		last := &d.Cases[len(d.Cases)-1]
		last.Values = append(last.Values, strings.Join(r.labels[i], ","))
	}
	for _, t := range first.Times {
		d.Times = append(d.Times, t.String())
	}
	return d
}

func (d *description) nameObservable(observable observables.Observable) {
	switch o := observable.(type) {
	case observables.Bipartition:
		d.Command, d.Flag = "entropy", "lbar"
	case observables.Regions:
		d.Command, d.Flag = "entropy", "regions"
	case observables.Size:
		d.Command, d.Flag = "size", "initial"
	case observables.SizeDistribution:
		d.Command, d.Flag, d.Switches = "size", "initial", []string{"distribution"}
	case observables.OTOC:
		d.Command, d.Flag = "otoc", "pnm"
		if o.Anticommutator {
			d.Switches = append(d.Switches, "anticommutator")
		}
		if o.RescaledLog {
			d.Switches = append(d.Switches, "rescaled-log")
		}
	}
}

func readDescription(dir string) (d description, err error) {
	text, err := observables.CheckpointDescription(dir)
	if err != nil {
		return d, err
	}
	err = json.Unmarshal([]byte(text), &d)
	switch {
	case d.FormatVersion > descriptionVersion:
		return d, cmdline.UsageError(fmt.Sprintf("%s was written by a later version of %s", cmdline.Quote(dir), programName))
	case err != nil || planners[d.Command] == nil || len(d.Cases) == 0 || len(d.Times) == 0:
		return d, cmdline.UsageError(fmt.Sprintf("%s was not written by the %s command; merge it with the program that wrote it",
			cmdline.Quote(dir), programName))
	}
	return d, nil
}

// request undoes describe. It plans one N at a time, because each has values of its own.
func (d description) request() (*request, error) {
	var whole *request
	for _, cases := range d.Cases {
		part, err := planners[d.Command](d.arguments(cases))
		if err != nil {
			return nil, err
		}
		if whole == nil {
			whole = part
		} else {
			whole.queries, whole.labels = append(whole.queries, part.queries...), append(whole.labels, part.labels...)
		}
	}
	times, err := observables.ParseTimes(d.Times...)
	whole.askAt(times)
	return whole, err
}

// arguments asks for some of the cases, at t = 0.
func (d description) arguments(cases casesOfN) cmdline.Arguments {
	flags := map[string][]string{"N": {strconv.Itoa(cases.N)}, "q": {strconv.Itoa(d.Q)}, "t": {"0"}, d.Flag: cases.Values}
	if d.SigmaJ != "" {
		flags["sigma-j"] = []string{d.SigmaJ}
	}
	for _, name := range d.Switches {
		flags[name] = []string{"true"}
	}
	return cmdline.Arguments{Command: d.Command, Flags: flags}
}
