package sheet

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// layout knows a few names, and takes a line with F for a header. Columns are separated by spaces.
func layout(columns string) Layout {
	l := Layout{Known: func(name string) bool { return slices.Contains([]string{"N", "t", "F", "ensemble"}, name) }}
	l.Score = func(cells []string) int {
		if !slices.Contains(cells, "F") {
			return 0
		}
		return count(cells, l.Known)
	}
	if columns != "" {
		l.Columns = strings.Fields(columns)
	}
	return l
}

// show spells a file as "t,F|1,2|3,4", followed by what was skipped.
func show(file *File) string {
	var lines []string
	for _, s := range file.Sheets {
		lines = append(lines, strings.Join(s.Header, ","))
		for _, row := range s.Rows {
			lines = append(lines, strings.Join(row.Cells, ","))
		}
	}
	return strings.Join(append(lines, file.Skipped...), "|")
}

// expect takes want as what show gives, or as "!" and a part of the error.
func expect(t *testing.T, data string, l Layout, want string) {
	t.Helper()
	s, err := Read(strings.NewReader(data), l)
	part, refused := strings.CutPrefix(want, "!")
	if refused != (err != nil) || refused && !strings.Contains(err.Error(), part) {
		t.Errorf("%.100q: got %v, %v; want %s", data, s, err, want)
	} else if !refused && show(s) != want {
		t.Errorf("%.100q: got %s, want %s", data, show(s), want)
	}
}

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"\ufefft;F\r\n0,5;1\r\n":                 "t,F|0,5,1",
		"# t F\n1 2 # late\n\n\n# t F\n3\t4\n":   "t,F|1,2|3,4",
		"t F\n1 2.0 - 3.0im\n2 3 + 4*I\n":        "t,F|1,2.0-3.0im|2,3+4I",
		"t F\n1 ( 2.0, -3.0)\n":                  "t,F|1,(2.0+-3.0j)",
		"t,F\nFraction(1, 2),Complex[1, 2]\n":    "t,F|1/2,(1+2j)",
		"2026-01-31 12:00\nt,F\n1,2\n":           `t,F|1,2|the title from line 1, "2026-01-31 12:00"`,
		"100 fermions by Krylov\nt,F\n1,2\n":     `t,F|1,2|the title from line 1, "100 fermions by Krylov"`,
		"t,F,,\n1,2,0,\n":                        "t,F,|1,2,0",
		"t,F\n1,2\nmean,2,3\n":                   "!line 3",
		"t F\n1 2\n 2.0-0.5\n":                   "!numbers touch",
		"1,2\n":                                  "!no line names",
		"1/4,9\nt,F\n1,2\n":                      "!line 1 looks like a row",
		"A title\n0.5\nt,F\n1,2\n":               "!line 2 looks like a row",
		"0.5-0.1 7 x\nt F\n1 2\n":                "!line 1 looks like a row",
		"x,9\nt,F\n1,2\n":                        "!line 1 looks like a row",
		"t,F\n" + strings.Repeat("1", maxLine+1): "!line 2 is longer",
	} {
		expect(t, text, layout(""), want)
	}
}

func TestAHeaderMayEndInAComment(t *testing.T) {
	for _, c := range []struct{ text, table, comments string }{
		{"t F # my run\n1 2\n", "t,F|1,2", "1: my run"},
		{"t,F # N = 20, q = 4\n1,2\n", "t,F|1,2", "1: N = 20, q = 4"},
		{"t,F,N # fermions\n1,2,8\n", "t,F,N|1,2,8", "1: fermions"},
		{"# t F\t#mine\n1 2\n", "t,F|1,2", "1:mine"},
		{"t F # a\n1 2\nF t # b\n3 4\n", "t,F|1,2|F,t|3,4", "1: a3: b"},
		{"t F # a\n1 2\nt F # a\n3 4\n", "t,F|1,2|3,4", "1: a3: a"},

		// Here the mark belongs to a name.
		{"t F #steps\n1 2 3\n", "t,F,#steps|1,2,3", ""},
		{"t,F,run #2\n1,2,3\n", "t,F,run #2|1,2,3", ""},
		{"t,F, # of steps\n1,2,3\n", "t,F,# of steps|1,2,3", ""},
		{"t,F,\"a # b\"\n1,2,3\n", "t,F,a # b|1,2,3", ""},
	} {
		file, err := Read(strings.NewReader(c.text), layout(""))
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		comments := ""
		for _, comment := range file.Comments {
			comments += fmt.Sprintf("%d:%s", comment.Line, comment.Text)
		}
		if show(file) != c.table || comments != c.comments {
			t.Errorf("%q gives %s with the comments %q", c.text, show(file), comments)
		}
	}
}

func TestDataIsNeverTakenForATitle(t *testing.T) {
	for _, first := range []string{
		"1/4,9", "0.50-0.123", "O.5,9x", "t=0.5 F=9", "{0.5, 9}", "F,9", "seed,9", "1_0", "0x10 0x20",
		"nan,nan", "****,****", "~0.5 wrong value here", "1e,2e,3e", `"x y z",9`,
	} {
		s, err := Read(strings.NewReader(first+"\n1,2\n"), layout("t F"))
		if err == nil && len(s.Sheets[0].Rows) != 2 {
			t.Errorf("%q was skipped: %s", first, show(s))
		}
	}
	expect(t, "Results of run 3\ncol1,col2\n1,2\n", layout("t F"), `t,F|1,2|the title from line 1, "Results of run 3"`)
	expect(t, "x,F\n1,2\n", layout("t F"), "t,F|1,2")
}

func TestJSON(t *testing.T) {
	const plain, indexed = "t,F|0.5,-0.25|1.0,null", ",t,F|0,0.5,-0.25|1,1.0,null"
	for text, want := range map[string]string{
		`{"t":{"1":1.0,"0":0.5},"F":{"0":-0.25,"1":null}}`:                                  indexed,
		`{"0":{"t":0.5,"F":-0.25},"1":{"F":null,"t":1.0}}`:                                  indexed,
		`{"columns":["t","F"],"index":[0,1],"data":[[0.5,-0.25],[1.0,null]]}`:               indexed,
		`{"schema":{},"data":[{"index":0,"t":0.5,"F":-0.25},{"index":1,"t":1.0,"F":null}]}`: indexed,
		`{"columns":["t","F"],"data":[[0.5,-0.25],[1.0,null]]}`:                             plain,
		`{"columns":["t","F"],"rows":[["0.5","-0.25"],["1.0",null]]}`:                       plain,
		`[{"t":0.5,"F":-0.25},{"t":1.0,"F":null}]`:                                          plain,
		"{\"t\":0.5,\"F\":-0.25}\n\n{\"t\":1.0,\"F\":null}\n":                               plain,
		`{"t":[0.5,1.0],"F":[-0.25,null]}`:                                                  plain,
		`[["t","F"],[0.5,-0.25],[1.0,null]]`:                                                plain,
	} {
		expect(t, text, layout(""), want)
		expect(t, text, layout("t F"), want)
	}
	expect(t, `[[0.5,-0.25],[1.0,null]]`, layout("t F"), plain)
	expect(t, `{"0":{"x":0.5,"y":-0.25},"1":{"x":1.0,"y":null}}`, layout("t F"), indexed)
	expect(t, `{"F":{"0.5":-0.25,"1.0":null}}`, layout("t F"), plain)
	for text, want := range map[string]string{
		`{"t":-Infinity,"F":NaN,"by":"NaN \" NaN"}`:                   `t,F,by|-Infinity,NaN,NaN " NaN`,
		`{"t":1,"F":{"imag":-2.0,"real":1.0}}`:                        "t,F|1,1.0+-2.0j",
		`[{"N":8,"F":[1,2],"seeds":[3]},{"N":10,"F":[4],"seeds":[]}]`: "N,F,seeds|8,1,[...]|8,2,[...]|10,4,[...]",
		`{"t":[1,2],"F":[1,2,3]}`:                                     `!"t" has 2 values and "F" has 3`,
		`{"F":1,"t":1,"F":2}`:                                         `!the key "F" twice`,
		`[{"t":1,"F":1},{"t":2}]`:                                     `!object 2 lacks the key "F"`,
		`{"t":{"0":1},"F":{"0":1,"1":2}}`:                             `!object 2 has the key "1"`,
		`[{"t":1,"F":1},2]`:                                           "!no table",
		"{\"t\":1,\"F\":1}\n{\"t\":2,":                                "!line 2: bad JSON: the file is cut short",
		"{\"t\":1,\"F\":1}\n]":                                        "!bad JSON",
		`{"columns":["t","F"],"index":[0],"data":[[1,2],[3,4]]}`:      "!the index has 1 item and",
		`{"columns":["t","F"],"rows":[{"F":1,"t":2}]}`:                "!must be a list of cells",
		`[{"t":[],"F":1},{"t":[1],"F":2}]`:                            "!object 1 has an empty list",
		`[[1,2]]`:                                                     "!no line names",
		`{"format_version":2}`:                                        "!newer",
		strings.Repeat("[", 1000):                                     "!too deeply",
	} {
		expect(t, text, layout(""), want)
	}
}

func TestLaterHeaders(t *testing.T) {
	for text, want := range map[string]string{
		"# t F\n1 2\n# F t\n3 4\n":          "t,F|1,2|F,t|3,4",
		"t,F\n1,2\nN;t;F\n8;3;4\n":          "t,F|1,2|N,t,F|8,3,4",
		"# t F\n1 2\n# mine F\n3 4\n":       "t,F|1,2|mine,F|3,4",
		"# t F\n1 2\n# F falls here\n3 4\n": "t,F|1,2|3,4",
		"# t F\n1 2\n# N t F\n3 4\n":        "!line 4",
		"# t F\n1 2\n# F t\n":               `t,F|1,2|the header without rows on line 3, "# F t"`,
		"t,F\n[s],-\n1,2\n":                 `t,F|1,2|the row of units on line 2, "[s],-"`,
	} {
		expect(t, text, layout(""), want)
	}
	expect(t, "# t F\n1 2\n# F t\n3 4\n", layout("t F"), `t,F|1,2|3,4|another header on line 3, "# F t"`)
}

func TestCleanNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"t;F\n1,000;0,5+0,25i\n":     "t,F|1.000,(0.5+0.25j)<nil>",
		"t;F\n1,000;0.5\n":           "group thousands",
		"t,F\n1.000,\"(1.5,2.5)\"\n": "t,F|1.000,(1.5+2.5j)<nil>",
		"t,F\n1,x\n":                 `line 2, "x" in column "F": not a number`,
	} {
		s, err := Read(strings.NewReader(text), layout(""))
		if err != nil {
			t.Fatal(err)
		}
		err = s.Sheets[0].CleanNumbers([]int{0, 1})
		if got := show(s) + fmt.Sprint(err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
