package tableplot

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
)

// Scale is how an axis shows its values.
type Scale string

// The scales. The empty one is chosen from the data.
const (
	Linear  Scale = "linear"
	Log     Scale = "log"     // of the magnitude
	Plateau Scale = "plateau" // the logarithm of the distance from the value at t = inf
	Start   Scale = "start"   // likewise from t = 0
)

// Style is what a user may choose.
type Style struct {
	X, Y       Scale
	ScaleByN   bool
	NoOverlays bool
	LogTimes   bool // the times were asked for on a logarithmic grid

	XColumn  string
	YColumns []string // each is a name, or several joined by commas

	Title, XLabel *string  // nil leaves it to the table, and empty text removes it
	YLabels       []string // one for all columns, or one for each
	Size          chart.Size
}

// ChoosesAxes reports whether the style asks for more than Dress can give.
func (s Style) ChoosesAxes() bool {
	return s.X != "" || s.Y != "" || s.ScaleByN || s.NoOverlays || s.XColumn != "" || s.YColumns != nil
}

// NamedColumns lists every name that the style may mean.
func (s Style) NamedColumns() []string {
	names := slices.Concat([]string{s.XColumn}, s.YColumns, s.yNames(nil))
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// yNames splits YColumns at commas, but for a column that has one in its name.
func (s Style) yNames(header []string) (names []string) {
	for _, text := range s.YColumns {
		if slices.Contains(header, text) {
			names = append(names, text)
			continue
		}
		for name := range strings.SplitSeq(text, ",") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return names
}

// Check refuses a style that a table with this header cannot have, before there are any rows.
func (s Style) Check(header []string) error {
	_, err := s.drawnColumns(header)
	return err
}

// drawnColumns returns those that get a panel: the ones named, or else our values, or else the user's own.
func (s Style) drawnColumns(header []string) ([]string, error) {
	var numeric []string
	for i, kind := range table.Types(header) {
		if kind != table.Text || RoleOf(header, header[i]) == Unknown {
			numeric = append(numeric, header[i])
		}
	}
	if s.XColumn != "" && !slices.Contains(numeric, s.XColumn) {
		return nil, badColumn("--x", s.XColumn, "must be "+cmdline.Either(numeric))
	}

	allowed := slices.DeleteFunc(numeric, func(name string) bool {
		return RoleOf(header, name) == Parameter || name == s.XColumn
	})
	if len(allowed) == 0 {
		return nil, errors.New("no column is left to draw on the y axis")
	}
	drawn := s.yNames(header)
	for i, name := range drawn {
		if !slices.Contains(allowed, name) {
			return nil, badColumn("--y", name, "must be "+cmdline.Either(allowed))
		}
		if slices.Contains(drawn[:i], name) {
			return nil, badColumn("--y", name, "name each column once")
		}
	}

	if drawn == nil {
		drawn = allowed
		isValue := func(name string) bool { return RoleOf(header, name) == Value }
		if slices.ContainsFunc(allowed, isValue) {
			drawn = slices.DeleteFunc(allowed, func(name string) bool { return !isValue(name) })
		}
	}
	return drawn, s.checkLabels(len(drawn))
}

func badColumn(flag, name, reason string) error {
	return cmdline.UsageError(flag + " " + cmdline.Quote(name) + ": " + reason)
}

func (s Style) checkLabels(columns int) error {
	if len(s.YLabels) > 1 && len(s.YLabels) != columns {
		return cmdline.UsageError(fmt.Sprintf(
			"--y-label is given %d times; give it once, or once for each column drawn, of which there are %d",
			len(s.YLabels), columns))
	}
	return nil
}

// Dress gives a figure the user's text and size. Neighbouring panels with one y label show one column.
func (s Style) Dress(figure chart.Figure) (chart.Figure, error) {
	figure.Size = s.Size
	if s.Title != nil {
		figure.Title = chart.Plain(*s.Title)
	}
	var labels []string
	for _, panel := range figure.Panels {
		labels = append(labels, panel.Y.Label)
	}

	labels = slices.Compact(labels)
	if err := s.checkLabels(len(labels)); err != nil {
		return figure, err
	}
	for i := range figure.Panels {
		panel := &figure.Panels[i]
		if s.XLabel != nil {
			panel.X.Label = chart.Plain(*s.XLabel)
		}
		if len(s.YLabels) == 0 {
			continue
		}
		if len(s.YLabels) < len(labels) && panel.Title == "" { // under one label, the title tells the panels apart
			panel.Title = panel.Y.Label
		}
		column := min(slices.Index(labels, panel.Y.Label), len(s.YLabels)-1)
		panel.Y.Label = chart.Plain(s.YLabels[column])
	}
	return figure, nil
}
