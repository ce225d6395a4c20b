// Package catalog holds reference tables of the Brownian SYK model, correctly rounded to 50 digits, for testing other
// solvers. They are the stored output of bsyk-exact, which never answers a computation from them.
package catalog

import (
	"bytes"
	"embed"
	"encoding/csv"
	"strconv"
)

//go:embed tables/*.csv
var files embed.FS

// Table describes one reference table.
type Table struct {
	Name    string
	Rows    int    // not counting the header
	SHA256  string // of the CSV, in hexadecimal
	Command string // prints the CSV; its words are separated by spaces, and need no quoting
}

// Tables lists the catalogue, by observable and then from easy to hard.
func Tables() (tables []Table) {
	// The index is part of the program, and a test checks it against the tables.
	records, _ := csv.NewReader(bytes.NewReader(Table{Name: "index"}.CSV())).ReadAll()
	for _, record := range records[1:] {
		rows, _ := strconv.Atoi(record[1])
		tables = append(tables, Table{Name: record[0], Rows: rows, SHA256: record[2], Command: record[3]})
	}
	return tables
}

// Lookup returns the table with the given name.
func Lookup(name string) (table Table, ok bool) {
	for _, t := range Tables() {
		if t.Name == name {
			return t, true
		}
	}
	return Table{}, false
}

// CSV returns a copy of the table: one header and plain rows. It is nil if the catalogue has no table of that name.
func (t Table) CSV() []byte {
	data, _ := files.ReadFile("tables/" + t.Name + ".csv")
	return data
}
