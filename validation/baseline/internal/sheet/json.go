package sheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

var jsonStart = regexp.MustCompile(`^\s*(\[\s*$|(\[\s*)?\{\s*(["}]|$))`)

// jsonCell keeps the digits of a number as they were written.
type jsonCell string

func (c *jsonCell) UnmarshalJSON(data []byte) error {
	if *c = jsonCell(data); data[0] == '"' {
		return json.Unmarshal(data, (*string)(c))
	}
	return nil
}

// readJSON reads an object with columns and rows, as bsyk-exact writes it, or a list of objects, one for each row.
func readJSON(text string, layout Layout) (*Sheet, error) {
	var document struct {
		Version json.Number `json:"format_version"`
		Columns []string
		Rows    [][]jsonCell
	}
	var err error
	if strings.HasPrefix(strings.TrimSpace(text), "[") {
		document.Columns, document.Rows, err = readRecords(text)
	} else {
		err = json.Unmarshal([]byte(text), &document)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: bad JSON: %w", 1+strings.Count(text[:min(int(syntax.Offset), len(text))], "\n"), err)
	}
	switch version, _ := document.Version.Float64(); {
	case version > 1:
		return nil, fmt.Errorf("format_version %g is newer than this program", version)
	case err != nil || len(document.Columns) == 0:
		return nil, errors.New(`JSON must be an object with the lists "columns" and "rows", or a list of objects`)
	case len(document.Rows) == 0:
		return nil, errNoRows
	}
	s := &Sheet{Header: document.Columns}
	if layout.Columns != nil {
		s.Header = layout.Columns
	}
	for i, row := range document.Rows {
		if len(row) != len(s.Header) {
			return nil, fmt.Errorf("row %d: expected %d cells and found %d", i+1, len(s.Header), len(row))
		}
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = strings.TrimSpace(string(cell))
		}
		s.Rows = append(s.Rows, Row{i + 1, cells})
	}
	return s, nil
}

// readRecords leaves a row short if it lacks a name that another has.
func readRecords(text string) (columns []string, rows [][]jsonCell, err error) {
	var records []map[string]jsonCell
	if err := json.Unmarshal([]byte(text), &records); err != nil {
		return nil, nil, err
	}
	names := map[string]jsonCell{}
	for _, record := range records {
		maps.Copy(names, record)
	}
	columns = slices.Sorted(maps.Keys(names))
	for _, record := range records {
		var row []jsonCell
		for _, name := range slices.Sorted(maps.Keys(record)) {
			row = append(row, record[name])
		}
		rows = append(rows, row)
	}
	return columns, rows, nil
}
