package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/units"
)

func readJSON(text string, layout Layout) (*File, error) {
	document, err := parseJSON(text)
	if err != nil {
		return nil, err
	}
	version, _ := strconv.ParseFloat(document.get("format_version").text, 64)
	if version > 1 {
		return nil, fmt.Errorf("format_version %g is newer than this program", version)
	}

	t, err := layout.tabulate(document)
	if err != nil {
		return nil, err
	}
	if err := layout.CheckSize(len(t.rows), max(len(t.header), len(layout.Columns))); err != nil {
		return nil, err
	}
	file, err := layout.assemble(t.header, t.rows)
	if err != nil {
		return nil, err
	}
	if t.members != nil {
		file.keepOtherMembers(document, t.members, version > 0)
	}
	return file, nil
}

// jsonTable is the table in a JSON document.
type jsonTable struct {
	header  []string
	rows    [][]string
	members []string // the members of the document that hold it; nil if all do
}

// keepOtherMembers accounts for what stands beside the table in an object. A single value is like a comment. A list
// may be data, except in this program's own files, whose request and conventions also say no more than their rows.
func (f *File) keepOtherMembers(object node, used []string, isOurs bool) {
	used = slices.Clone(used)
	for i, key := range object.keys {
		member := object.items[i]
		place := slices.Index(used, strings.ToLower(key))
		switch {
		case place >= 0:
			used = slices.Delete(used, place, place+1)
		case member.kind == 0:
			f.Comments = append(f.Comments, Comment{Text: key + " = " + member.text})
		case isOurs:
		case member.kind == '{':
			f.keepOtherMembers(member, nil, false)
		default:
			f.Skipped = append(f.Skipped, fmt.Sprintf("the list %.20q", key))
		}
	}
}

// tabulate tells the layouts apart. The names in quotes are the orients of pandas.
func (l Layout) tabulate(n node) (jsonTable, error) {
	columns := n.get("columns")
	switch {
	case len(n.items) == 0:
		return jsonTable{}, errNoRows
	case n.kind == '[':
		return l.tabulateList(n)
	case columns.kind == '[' && n.get("rows").kind == '[': // ours
		return namedRows(n, "rows")
	case columns.kind == '[' && n.get("data").kind == '[': // "split"
		return namedRows(n, "data")
	case n.get("schema").kind == '{' && n.get("data").holdsOnly('{'): // "table"
		t, err := l.records(n.get("data").items)
		if len(t.header) > 0 && t.header[0] == "index" {
			t.header[0] = ""
		}
		t.members = []string{"schema", "data"}
		return t, err
	case n.holdsOnly('{') && l.isByRow(n): // "index"
		t, err := l.records(n.items)
		if err != nil {
			return t, err
		}
		return t.byKeys(n.keys)
	case n.holdsOnly('{'): // "columns"
		index, err := align(n.items)
		if err != nil {
			return jsonTable{}, err
		}
		return jsonTable{header: n.keys, rows: transpose(n.rows())}.byKeys(index)
	}
	return l.records([]node{n})
}

func (l Layout) tabulateList(n node) (jsonTable, error) {
	switch {
	case n.holdsOnly('{'): // "records"
		return l.records(n.items)
	case n.holdsOnly('['): // "values", perhaps under a row of names
		rows := n.rows()
		if l.Score(rows[0]) > 0 && !slices.ContainsFunc(rows[0], IsNumber) {
			return jsonTable{header: rows[0], rows: rows[1:]}, nil
		}
		return jsonTable{rows: rows}, nil
	case n.holdsOnly(0):
		return jsonTable{rows: slices.Collect(slices.Chunk(n.cells(), 1))}, nil
	}
	return jsonTable{}, errJSONLayout
}

// namedRows reads an object with a list of columns, a list of rows under some key, and perhaps an index.
func namedRows(n node, key string) (jsonTable, error) {
	list := n.get(key)
	if len(list.items) > 0 && !list.holdsOnly('[') {
		return jsonTable{}, fmt.Errorf("beside \"columns\", each item of %q must be a list of cells", key)
	}
	t := jsonTable{header: n.get("columns").cells(), rows: list.rows(), members: []string{"columns", key}}
	if n.get("index").kind != '[' {
		return t, nil
	}
	t.members = append(t.members, "index")
	return t.withIndex(n.get("index").cells())
}

// isByRow reports whether the inner keys of an object of objects are the names of columns.
func (l Layout) isByRow(n node) bool {
	inner := n.items[0].keys
	outerScore, innerScore := l.Score(n.keys), l.Score(inner)
	if outerScore != innerScore {
		return innerScore > outerScore
	}
	isName := func(key string) bool { return !IsNumber(key) }
	return !slices.ContainsFunc(n.keys, isName) && slices.ContainsFunc(inner, isName)
}

// records reads objects with the same keys. One that holds lists, such as a curve with its N, gives a row an item.
func (l Layout) records(objects []node) (jsonTable, error) {
	header, err := align(objects)
	if err != nil {
		return jsonTable{}, err
	}

	t := jsonTable{header: header}
	for i, object := range objects {
		rows, err := l.spread(object.columns())
		if err != nil {
			return t, err
		}
		if len(rows) == 0 && len(objects) > 1 {
			return t, fmt.Errorf("object %d has an empty list, and so no rows", i+1)
		}
		if err := l.CheckSize(len(t.rows)+len(rows), len(header)); err != nil {
			return t, err
		}
		t.rows = append(t.rows, rows...)
	}
	return t, nil
}

// columns makes a column of each member of an object.
func (n node) columns() []column {
	columns := make([]column, len(n.keys))
	for j, cell := range n.cells() {
		columns[j] = column{name: n.keys[j], cells: []string{cell}}
		if n.items[j].kind == '[' {
			columns[j] = column{name: n.keys[j], cells: n.items[j].cells(), isList: true}
		}
	}
	return columns
}

// align puts the items of every object in the order of the first one's keys.
func align(objects []node) (keys []string, err error) {
	keys = objects[0].keys
	places := make(map[string]int, len(keys))
	for j, key := range keys {
		places[key] = j
	}

	for i, object := range objects {
		items := make([]node, len(keys))
		for k, key := range object.keys {
			j, ok := places[key]
			if !ok {
				return nil, fmt.Errorf("object %d has the key %.20q, which the first lacks", i+1, key)
			}
			items[j] = object.items[k]
		}
		if len(object.keys) != len(keys) {
			lacking := slices.IndexFunc(keys, func(key string) bool { return !slices.Contains(object.keys, key) })
			return nil, fmt.Errorf("object %d lacks the key %.20q, which the first has", i+1, keys[lacking])
		}
		objects[i].keys = keys
		objects[i].items = items
	}
	return keys, nil
}

// withIndex makes the index of a pandas table its first column, without a name, as in CSV.
func (t jsonTable) withIndex(index []string) (jsonTable, error) {
	if len(index) != len(t.rows) {
		return t, fmt.Errorf("the index has %s and the table %s; write a list of objects, "+
			"with every parameter in each", units.Count(len(index), "item"), units.Count(len(t.rows), "row"))
	}
	for i := range t.rows {
		t.rows[i] = slices.Insert(t.rows[i], 0, index[i])
	}
	t.header = slices.Concat([]string{""}, t.header)
	return t, nil
}

// byKeys takes the keys of an object as the index. Keys have no order, so it sorts the rows if they are whole numbers.
func (t jsonTable) byKeys(keys []string) (jsonTable, error) {
	t, err := t.withIndex(keys)
	if err != nil || slices.ContainsFunc(keys, func(key string) bool { return strings.Trim(key, "0123456789") != "" }) {
		return t, err
	}
	slices.SortStableFunc(t.rows, func(a, b []string) int {
		return cmp.Or(cmp.Compare(len(a[0]), len(b[0])), cmp.Compare(a[0], b[0]))
	})
	return t, nil
}

// transpose needs lists of one length.
func transpose(lists [][]string) [][]string {
	rows := make([][]string, len(lists[0]))
	for i := range rows {
		for _, list := range lists {
			rows[i] = append(rows[i], list[i])
		}
	}
	return rows
}
