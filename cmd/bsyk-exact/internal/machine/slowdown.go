package machine

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/bsyk-exact/bsyk/internal/calibration"
)

// SlowdownVariable takes the place of the measurement, for tests and for jobs that will run on another machine.
const SlowdownVariable = "BSYK_EXACT_SLOWDOWN"

var measuredSlowdown = sync.OnceValue(calibration.MeasureSlowdown)

// Slowdown gives the function for observables.Options, which measures at most once, when it is first called.
func Slowdown() (func() float64, error) {
	text := strings.TrimSpace(os.Getenv(SlowdownVariable))
	if text == "" {
		return measuredSlowdown, nil
	}
	pinned, err := strconv.ParseFloat(text, 64)
	if err != nil || !(pinned >= calibration.LeastSlowdown && pinned <= calibration.MostSlowdown) {
		return nil, fmt.Errorf("%s=%.40q: must be a number from %v to %v, or empty to measure this machine",
			SlowdownVariable, text, calibration.LeastSlowdown, calibration.MostSlowdown)
	}
	return func() float64 { return pinned }, nil
}
