package tableplot

import (
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
)

var symbols = map[string]string{
	"N": chart.Italic("N"), "q": chart.Italic("q"), "t": chart.Italic("t"), "s": chart.Italic("s"),
	"p": chart.Italic("p"), "n": chart.Italic("n"), "m": chart.Italic("m"), "a": chart.Italic("a"), "c": chart.Italic("c"),
	"F": chart.Italic("F"), "C": chart.Italic("C"), "lbar": chart.Bar(chart.Italic("ℓ")),
	"sigma_J": chart.Italic("σ" + chart.Sub("J")), "I3": chart.Italic("I") + chart.Sub("3"),
	"S_AC": chart.Italic("S" + chart.Sub("AC")), "S_AD": chart.Italic("S" + chart.Sub("AD")),
	"rescaled_log": "ln(1 + " + chart.Italic("F") + ") + ln " + chart.Italic("N"),
	"mean":         "mean size", "variance": "variance of the size", "initial": "initial size", "rate": "decay rate",
}

// Symbol typesets the name of a column.
func Symbol(column string) string {
	if symbol, ok := symbols[column]; ok {
		return symbol
	}
	return column
}

// Setting typesets the value of a parameter, such as N = 100.
func Setting(column, value string) string {
	switch zeros := len(value) - 1; {
	case column == "ensemble" || column == "parity" || column == "limit":
		return Symbol(value)
	case value == infinity:
		value = "∞"
	case value == half:
		value = Symbol("N") + "/2"
	case zeros >= 4 && value == "1"+strings.Repeat("0", zeros):
		value = "10" + chart.Sup(strconv.Itoa(zeros))
	}
	return Symbol(column) + " = " + value
}
