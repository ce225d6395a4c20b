package grid

import (
	"fmt"
	"strings"
	"testing"
)

func TestParts(t *testing.T) {
	for text, want := range map[string]string{
		"half, 3N/4,0,n,2*N/6": "[1/2 3/4 0/1 1/1 1/3]",
		"0:N/2:N/5":            "[0/1 1/5 2/5]",
		"N:half:-N/4,N/3":      "[1/1 3/4 1/2 1/3]",
		"N/3:N/3:N":            "[1/3]",
	} {
		parts, err := Parts("lbar", []string{text}, 5)
		if err != nil || fmt.Sprint(parts) != want {
			t.Errorf("%s: got %v, %v", text, parts, err)
		}
	}
}

func TestPartsRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"100": "N/4 for 100 sites of 400", "0.25": "write N/4", "2/3": "write 2N/3", "1.5": "from 0 to N",
		"5N/4": "from 0 to N", "N/0": "from 0 to N", "N/2-1": "from 0 to N", "": "from 0 to N", "all": "from 0 to N",
		"0:N": "start:stop:step", "0:N:1": "start:stop:step", "0:N:0": "not be zero", "N:0:N/2": "is empty",
		"0:N:N/5": "longer than 5", "N,0:N:N/4": "longer than 5", "0:N:N/999999999999999999": "longer than 5",
	} {
		_, err := Parts("lbar", []string{text}, 5)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
