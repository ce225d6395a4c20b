package sheet

import (
	"fmt"
	"regexp"
	"slices"
)

const assignment = `(\w+) *= *([^\s,;=]+)`

var (
	assignments = regexp.MustCompile(assignment)
	// settingComment is "N = 20" or "block 2: N=20, q=4", and no sentence that happens to hold one.
	settingComment = regexp.MustCompile(`^(?:[^=]*[:,])?(?:[\s,;]*` + assignment + `)+[\s,;]*$`)
	// pairsComment is "mix = 2:0.3,4:0.2".
	pairsComment = regexp.MustCompile(`^\s*(mix)\s*=\s*(\d+:[\d.:,+eE -]+?)\s*$`)
)

// setting is what a comment says of the rows below it, as above a block of a gnuplot file.
type setting struct {
	line  int
	value string
}

// findSettings keeps a name from the first comment that sets it to a number, or to pairs of them.
func findSettings(lines []string) map[string][]setting {
	settings := map[string][]setting{}
	for i, line := range lines {
		text, isComment := uncomment(line)
		if match := pairsComment.FindStringSubmatch(text); isComment && match != nil {
			settings[match[1]] = append(settings[match[1]], setting{i + 1, match[2]})
			continue
		}
		if !isComment || !settingComment.MatchString(text) {
			continue
		}
		for _, match := range assignments.FindAllStringSubmatch(text, -1) {
			if name, value := match[1], match[2]; settings[name] != nil || isNumber(value) {
				settings[name] = append(settings[name], setting{i + 1, value})
			}
		}
	}
	return settings
}

// Sets reports whether a comment above some row sets the name.
func (s *Sheet) Sets(name string) bool {
	return s.settings[name] != nil && s.settings[name][0].line < s.Rows[len(s.Rows)-1].Line
}

// AddSetting appends a column with the value that the latest comment gives to a name that the sheet Sets.
func (s *Sheet) AddSetting(name string) error {
	pending, value := s.settings[name], ""
	for i, row := range s.Rows {
		for len(pending) > 0 && pending[0].line < row.Line {
			value, pending = pending[0].value, pending[1:]
		}
		if value == "" {
			return fmt.Errorf("line %d: the comment on line %d sets %s, but none above this row does", row.Line, pending[0].line, name)
		}
		s.Rows[i].Cells = append(slices.Clip(row.Cells), value)
	}
	s.Header = append(slices.Clip(s.Header), "# "+name)
	return nil
}
