package main

import "testing"

func TestEveryTermStandsInTheSourceAndNamesItsGuard(t *testing.T) {
	terms := parse(list)
	if len(terms) == 0 {
		t.Fatal("the list is empty")
	}
	for _, term := range terms {
		if _, err := term.altered("../.."); err != nil {
			t.Errorf("%s, %s: %v", term.file, term.name, err)
		}
		if (term.test == "") == (term.reason == "") {
			t.Errorf("%s, %s: needs either a test or a reason", term.file, term.name)
		}
	}
}
