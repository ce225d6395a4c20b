package main

import (
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/validation/catalog"
)

func TestRegenerateNoticesADifference(t *testing.T) {
	stored, _ := catalog.Lookup("haar-large")
	otherDigits, otherSum := stored, stored
	otherDigits.Command = strings.Replace(stored.Command, "--digits 50", "--digits 49", 1)
	otherSum.SHA256 = strings.Repeat("0", len(stored.SHA256))
	err := regenerate(t.Context(), []catalog.Table{stored, otherDigits, otherSum}, nil, true)
	if err == nil || !strings.Contains(err.Error(), "2 of 3 tables differ") {
		t.Errorf("got %v", err)
	}
}
