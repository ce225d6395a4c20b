// Package table writes rows of text as CSV or JSON, one row at a time.
package table

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strconv"
)

// Table is named columns and rows of as many cells. Rows may be read more than once.
type Table struct {
	Columns []string
	Rows    iter.Seq[[]string]
}

// Cells spells whole numbers.
func Cells(numbers ...int) []string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = strconv.Itoa(number)
	}
	return texts
}

// WriteCSV writes one header line and the rows, with the same bytes on every platform.
func WriteCSV(w io.Writer, t Table) error {
	out := csv.NewWriter(w)
	if err := out.Write(t.Columns); err != nil {
		return err
	}
	for row := range t.Rows {
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// WriteJSON writes one object: the fields of header, a struct with at least one, then "columns" and "rows".
func WriteJSON[Header any](w io.Writer, header Header, t Table) error {
	var head bytes.Buffer
	encoder := json.NewEncoder(&head)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(header); err != nil {
		return err
	}
	fields, ok := bytes.CutSuffix(head.Bytes(), []byte("\n}\n"))
	if !ok {
		return fmt.Errorf("table: a header of type %T has no JSON fields", header)
	}
	if err := writeCells(w, string(fields)+",\n  \"columns\": ", t.Columns); err != nil {
		return err
	}
	if _, err := io.WriteString(w, ",\n  \"rows\": ["); err != nil {
		return err
	}
	separator := "\n    "
	for row := range t.Rows {
		if err := writeCells(w, separator, row); err != nil {
			return err
		}
		separator = ",\n    "
	}
	_, err := io.WriteString(w, "\n  ]\n}\n")
	return err
}

func writeCells(w io.Writer, prefix string, cells []string) error {
	array, err := json.Marshal(cells)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s", prefix, array)
	return err
}
