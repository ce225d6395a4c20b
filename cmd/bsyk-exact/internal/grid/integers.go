package grid

import (
	"fmt"
	"strconv"
	"strings"
)

// Integer reads a whole number from lowest to highest, in decimal: 010 is ten and 1e6 a million.
func Integer(flag, text string, lowest, highest int) (int, error) {
	value, ok := parseInteger(text, lowest, highest)
	if !ok {
		return 0, refuse(flag, text, fmt.Sprintf("must be a whole number from %d to %d", lowest, highest))
	}
	return value, nil
}

func parseInteger(text string, lowest, highest int) (int, bool) {
	d, ok := parseDecimal(text)
	if !ok {
		return 0, false
	}
	value, err := d.Int64()
	return int(value), err == nil && int64(lowest) <= value && value <= int64(highest)
}

// IntegerList describes a flag that takes a comma list of numbers, words and ranges start:stop or start:stop:step.
type IntegerList struct {
	Flag        string
	Min, Max    int    // 0 ≤ Min ≤ Max ≤ observables.LargestN
	MaxName     string // what messages call Max, if it has a name
	DefaultStep int
	Words       []Word
}

// Word stands for the numbers from First to Last, by the default step.
type Word struct {
	Name        string
	First, Last int
}

type progression struct{ first, step, count int }

// Parse returns the numbers that the values of the flag stand for, in order, repeats included.
func (l IntegerList) Parse(texts []string) ([]int, error) {
	var progressions []progression
	total := 0
	for _, item := range items(texts) {
		p, err := l.parseItem(item)
		if err != nil {
			return nil, err
		}
		if total += p.count; total > MaxLength {
			return nil, refuse(l.Flag, item, reasonTooLong)
		}
		progressions = append(progressions, p)
	}
	values := make([]int, 0, total)
	for _, p := range progressions {
		for i := range p.count {
			values = append(values, p.first+i*p.step)
		}
	}
	return values, nil
}

func (l IntegerList) parseItem(item string) (progression, error) {
	for _, word := range l.Words {
		if strings.EqualFold(item, word.Name) {
			return progression{word.First, l.DefaultStep, (word.Last-word.First)/l.DefaultStep + 1}, nil
		}
	}
	fields := strings.Split(item, ":")
	start, startOK := parseInteger(fields[0], l.Min, l.Max)
	stop, stopOK := start, true
	if len(fields) > 1 {
		stop, stopOK = parseInteger(fields[1], l.Min, l.Max)
	}
	step, stepOK := l.DefaultStep, true
	if len(fields) > 2 {
		step, stepOK = parseInteger(fields[2], -max(l.Max, 1<<30), max(l.Max, 1<<30))
	}
	switch {
	case len(fields) > 3 || !startOK || !stopOK || !stepOK:
		return progression{}, refuseRange(l.Flag, item, l.allowed())
	case step == 0:
		return progression{}, refuseRange(l.Flag, item, reasonZeroStep)
	case stop != start && (stop < start) != (step < 0):
		return progression{}, refuseRange(l.Flag, item, reasonEmptyRange)
	}
	return progression{start, step, (stop-start)/step + 1}, nil
}

func (l IntegerList) allowed() string {
	highest := strconv.Itoa(l.Max)
	if l.MaxName != "" {
		highest = l.MaxName + " = " + highest
	}
	text := fmt.Sprintf("must be a whole number from %d to %s", l.Min, highest)
	for _, word := range l.Words {
		text += ", " + word.Name
	}
	return text + ", or a range start:stop:step of such numbers"
}
