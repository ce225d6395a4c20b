// Package units reads and writes durations and sizes of memory. A limit of "inf" is returned as 0.
package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var quantitySyntax = regexp.MustCompile(`^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) *([a-z]*)$`)

var nanoseconds = map[string]float64{"": 1e9, "s": 1e9, "m": 60e9, "min": 60e9, "h": 3600e9, "d": 86400e9}

// A bare letter is a power of 1024, as in Slurm.
var bytesIn = map[string]float64{
	"": 1, "b": 1,
	"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
}

// ParseDuration reads a positive limit such as 90 (seconds), 10m, 1h30m or 7d.
func ParseDuration(text string) (time.Duration, error) {
	if limit, ok := parseLimit(text, nanoseconds); ok {
		return time.Duration(limit), nil
	}
	limit, err := time.ParseDuration(strings.TrimSpace(text))
	if err == nil && limit > 0 {
		return limit, nil
	}
	return 0, errors.New("must be a positive duration such as 90s, 10m, 1h30m or 7d, or inf")
}

// slurmTimeSyntax is D-H, D-H:M, D-H:M:S, H:M:S or M:S.
var slurmTimeSyntax = regexp.MustCompile(`^(?:(\d+)-(\d+)(?::(\d+))?(?::(\d+))?|(?:(\d+):)?(\d+):(\d+))$`)

// ParseSlurmDuration is ParseDuration, and also reads Slurm's forms, such as 24:00:00, 2-00:00:00 and UNLIMITED.
// A bare number is still seconds.
func ParseSlurmDuration(text string) (time.Duration, error) {
	text = strings.TrimSpace(text)
	if strings.EqualFold(text, "unlimited") || strings.EqualFold(text, "infinite") {
		return 0, nil
	}
	fields := slurmTimeSyntax.FindStringSubmatch(text)
	if fields != nil {
		seconds := 0.0
		for i, unit := range []float64{86400, 3600, 60, 1, 3600, 60, 1} {
			count, _ := strconv.ParseFloat(fields[i+1], 64) // 0 if the field is absent
			seconds += count * unit
		}
		text = fmt.Sprint(seconds)
	}
	return ParseDuration(text)
}

// Bare reports whether text is a number without a unit.
func Bare(text string) bool {
	match := quantitySyntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	return match != nil && match[2] == ""
}

// ParseBytes reads a positive limit such as 500M, 16GiB or 2e9.
func ParseBytes(text string) (int64, error) {
	if limit, ok := parseLimit(text, bytesIn); ok {
		return limit, nil
	}
	return 0, errors.New("must be a positive size such as 500M or 16G, or auto or inf")
}

func parseLimit(text string, units map[string]float64) (int64, bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "inf" {
		return 0, true
	}
	match := quantitySyntax.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(match[1], 64)
	limit := math.Ceil(number * units[match[2]])
	if err != nil || limit == 0 {
		return 0, false
	}
	if limit >= math.MaxInt64 { // past 292 years or 8 EiB
		return 0, true
	}
	return int64(limit), true
}

// Year is in seconds.
const Year = 365.25 * 86400

// Seconds writes a rough duration.
func Seconds(seconds float64) string {
	const (
		minute = 60
		hour   = 60 * minute
		day    = 24 * hour
	)
	const twoDigits = 99.5 // more would be printed as 1e+02
	switch {
	case seconds < twoDigits:
		return fmt.Sprintf("%.2g s", seconds)
	case seconds < twoDigits*minute:
		return fmt.Sprintf("%.2g min", seconds/minute)
	case seconds < 2*day:
		return fmt.Sprintf("%.2g h", seconds/hour)
	case seconds < 2*Year:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
	return fmt.Sprintf("%.3g years", seconds/Year)
}

// Bytes writes a rough size.
func Bytes(bytes float64) string {
	names := []string{"B", "KiB", "MiB", "GiB", "TiB"}
	for bytes >= 999.5 && len(names) > 1 { // 999.5 would be printed as 1e+03
		bytes /= 1024
		names = names[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, names[0])
}

// Plural is the form of a regular noun that goes with a count.
func Plural(count int, noun string) string {
	if count == 1 {
		return noun
	}
	return noun + "s"
}

// Count spells a count with its noun, such as "1 case" or "2 cases".
func Count(count int, noun string) string { return fmt.Sprintf("%d %s", count, Plural(count, noun)) }
