package slurm

import "math"

const (
	// The estimate is good to a factor of two on the machine that made it, and a node may be slower.
	timeMargin   = 3
	memoryMargin = 2
	runtimeMiB   = 256

	// ShortestMinutes leaves time to work before the warning, which Slurm may send a minute early.
	ShortestMinutes = 10
	saveBytesPerSec = 50e6
)

// Resources is what one job asks for.
type Resources struct {
	Minutes, MiB int64
	// WarningSeconds is how long before its time limit the job starts to save.
	WarningSeconds int64
}

// Ask turns an estimate into resources, of at most limitMinutes if that is not 0.
func Ask(seconds, bytes float64, limitMinutes int64) Resources {
	const year, longestWarning = 365 * 24 * 60, 65535
	warning := min(120+bytes/saveBytesPerSec, longestWarning)
	minutes := int64(min(max(math.Ceil((timeMargin*seconds+warning)/60), ShortestMinutes), year))
	if limitMinutes > 0 {
		minutes = min(minutes, limitMinutes)
	}
	return Resources{
		Minutes:        minutes,
		MiB:            int64(min(math.Ceil(memoryMargin*bytes/(1<<20)), 1<<40)) + runtimeMiB,
		WarningSeconds: min(int64(warning), minutes*60/2),
	}
}

// WorkSeconds is the time that one run of the job has for its work.
func (r Resources) WorkSeconds() float64 { return float64(60*r.Minutes - r.WarningSeconds) }
