package units

import (
	"testing"
	"time"
)

func TestLimits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90":      90 * time.Second,
		" 1h30m ": 90 * time.Minute,
		"1.5d":    36 * time.Hour,
		"5ms":     5 * time.Millisecond,
		"inf":     0,
		"1e30":    0,
	} {
		if got, err := ParseDuration(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]int64{
		"16G": 16 << 30, "1.5 MiB": 3 << 19, "2GB": 2e9, "2e9": 2e9, "0.1": 1, "inf": 0,
	} {
		if got, err := ParseBytes(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "0", "-1", "-1s", "nan", "5 parsecs"} {
		_, durationErr := ParseDuration(text)
		_, bytesErr := ParseBytes(text)
		if durationErr == nil || bytesErr == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestSlurmDurations(t *testing.T) {
	for text, want := range map[string]string{
		"24:00:00": "24h", "100:02:03": "100h2m3s", "90:30": "90m30s",
		"2-3": "51h", "2-3:04": "51h4m", " 2-03:04:05 ": "51h4m5s",
		"365-0": "8760h", "1440": "24m", "1h30m": "90m", "UNLIMITED": "0", "infinite": "0", "inf": "0",
	} {
		duration, _ := time.ParseDuration(want)
		if got, err := ParseSlurmDuration(text); got != duration || err != nil || Bare(text) != (text == "1440") {
			t.Errorf("%q: got %v, %v, and Bare is %v", text, got, err, Bare(text))
		}
	}
	for _, text := range []string{"0:00", "1:2:3:4", "1-2:3:4:5", "1-", "-1:00", ":30", "1::0", "1.5:00"} {
		if got, err := ParseSlurmDuration(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestRoughSpelling(t *testing.T) {
	for _, c := range [][2]string{
		{Seconds(2.54), "2.5 s"}, {Seconds(99.9), "1.7 min"}, {Seconds(864000), "10 days"}, {Bytes(3 << 29), "1.5 GiB"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestCountsAgreeWithTheirNouns(t *testing.T) {
	for count, want := range []string{"0 rows", "1 row", "2 rows"} {
		got := Count(count, "row")
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
