package main

import "testing"

func TestDifferingPlace(t *testing.T) {
	for _, test := range [][3]string{
		{"-1.2345e-03", "-1.2346e-03", "digit 5"},
		{"1.2345e+00", "2.2345e+00", "digit 1"},
		{"1.2345e+00", "1.2345e+01", "digit 1"},
		{"0", "1.0e-40", "digit 1"},
		{"-1.5e+00", "1.5e+00", "its sign"},
	} {
		if got := differingPlace(test[0], test[1]); got != test[2] {
			t.Errorf("%s and %s differ in %s, not %s", test[0], test[1], test[2], got)
		}
	}
}
