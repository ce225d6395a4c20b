package table

import (
	"slices"
	"strings"
	"testing"
)

func TestFormats(t *testing.T) {
	table := Table{Columns: []string{"t", "note"}, Rows: slices.Values([][]string{{"0", `a,"b"`}, {"inf", ""}})}
	var csv, json strings.Builder
	if err := WriteCSV(&csv, table); err != nil || csv.String() != "t,note\n0,\"a,\"\"b\"\"\"\ninf,\n" {
		t.Errorf("got %q, %v", csv.String(), err)
	}
	const want = `{
  "Version": 1,
  "columns": ["t","note"],
  "column_types": ["number","number"],
  "rows": [
    ["0","a,\"b\""],
    ["inf",""]
  ]
}
`
	if err := WriteJSON(&json, struct{ Version int }{1}, table); err != nil || json.String() != want {
		t.Errorf("got %s, %v", json.String(), err)
	}
}
