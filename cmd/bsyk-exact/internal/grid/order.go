package grid

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

// OrderWarnings has one line for each range in a list that seems to be typed as start:step:stop, and that is
// accepted all the same, as a single value.
func OrderWarnings(texts []string) (warnings []string) {
	for _, item := range items(texts) {
		if r, ok := parseTriple(item); ok && r.seemsSwapped() && r.isSingle() {
			warnings = append(warnings, fmt.Sprintf("%s gives the one value %s; %s", item, r.texts[0], r.advice()))
		}
	}
	return slices.Compact(warnings)
}

// refuseRange is refuse, with advice if the order of the numbers explains the fault.
func refuseRange(flag, item, reason string) error {
	if r, ok := parseTriple(item); ok && r.seemsSwapped() {
		reason += "; " + r.advice()
	}
	return refuse(flag, item, reason)
}

// triple is the numbers of a range, named as this package reads them.
type triple struct {
	texts             []string
	start, stop, step *apd.Decimal
}

func parseTriple(item string) (triple, bool) {
	texts := strings.Split(item, ":")
	if len(texts) != 3 {
		return triple{}, false
	}
	var numbers [3]*apd.Decimal
	for i, text := range texts {
		var ok bool
		if numbers[i], ok = parseDecimal(text); !ok {
			return triple{}, false
		}
		texts[i] = strings.TrimSpace(text)
	}
	return triple{texts, numbers[0], numbers[1], numbers[2]}, true
}

// seemsSwapped reports whether the range gives several values only in the order of Julia and MATLAB.
// No list takes a negative value, so the last number cannot be a stop if it is negative.
func (r triple) seemsSwapped() bool {
	return !r.start.Negative && !r.step.Negative && takesStep(r.start, r.step, r.stop) && !takesStep(r.start, r.stop, r.step)
}

// isSingle reports whether a range that takes no step is valid as it stands.
func (r triple) isSingle() bool { return r.step.Sign() > 0 && r.start.Cmp(r.stop) <= 0 }

func (r triple) advice() string {
	return fmt.Sprintf("the step comes last, unlike in Julia and MATLAB, so you may mean %s:%s:%s", r.texts[0], r.texts[2], r.texts[1])
}

// takesStep reports whether start + step is a new value that does not pass stop.
func takesStep(start, stop, step *apd.Decimal) bool {
	second := arithmetic(0).Add(new(apd.Decimal), start, step)
	return !step.IsZero() && second.Cmp(stop)*step.Sign() <= 0
}
