package quantity

import (
	"cmp"
	"math/big"
	"regexp"
	"strings"
)

var expressionInN = regexp.MustCompile(`^(?:([0-9]{1,18})\*?)?N(?:/([0-9]{1,18}))?([+-][0-9]{1,18})?$`)

// matchInN returns the text, its multiple, its divisor and its offset, or nil if it is no expression in N.
func matchInN(text string) []string {
	text = strings.ToUpper(strings.ReplaceAll(text, " ", ""))
	if text == "HALF" {
		text = "N/2"
	}
	return expressionInN.FindStringSubmatch(text)
}

// PartOfN reads a size that is a fixed part of any N, such as N/4, 3N/4, half or 0. It reports whether the text has
// that form, and a value from 0 to 1.
func PartOfN(text string) (part *big.Rat, ok bool) {
	if strings.TrimSpace(text) == "0" {
		return new(big.Rat), true
	}
	parts := matchInN(text)
	if parts == nil || parts[3] != "" {
		return nil, false
	}
	multiple := numberOr(parts[1], "1")
	divisor := numberOr(parts[2], "1")
	if divisor.Sign() == 0 || multiple.Cmp(divisor) > 0 {
		return nil, false
	}
	return new(big.Rat).SetFrac(multiple, divisor), true
}

func numberOr(digits, absent string) *big.Int {
	x, _ := new(big.Int).SetString(cmp.Or(digits, absent), 10)
	return x
}

// SizeInN reads a size in terms of N, such as N/4, 3N/4, 3*N/4 or N/2-1, or the word half. A size with a quotient
// is rounded down to a multiple of step. It reports whether the text has that form, and a value from 0 to n.
func SizeInN(text string, n, step int) (size int, ok bool) {
	parts := matchInN(text)
	if parts == nil {
		return 0, false
	}

	multiple := numberOr(parts[1], "1")
	divisor := numberOr(parts[2], "1")
	offset := numberOr(parts[3], "0")
	if divisor.Sign() == 0 {
		return 0, false
	}

	x := new(big.Int).Mul(multiple, big.NewInt(int64(n)))
	x.Quo(x, divisor)
	x.Add(x, offset)
	if parts[2] != "" {
		unit := big.NewInt(int64(max(1, step)))
		x.Div(x, unit)
		x.Mul(x, unit)
	}
	return int(x.Int64()), x.Sign() >= 0 && x.Cmp(big.NewInt(int64(n))) <= 0
}
