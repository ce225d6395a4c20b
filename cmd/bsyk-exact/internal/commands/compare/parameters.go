package compare

import (
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/internal/quantity"
)

// parameterFlags stand in for columns that a file lacks.
func parameterFlags() []cmdline.Flag {
	flags := []cmdline.Flag{
		{Name: "N", Usage: "the number of fermions `N`, if the file has no such column"},
		{Name: "q", Usage: request.WithDefault("likewise `Q`", quantity.DefaultQ)},
	}
	for _, option := range quantity.ModelOptions {
		flags = append(flags, cmdline.Flag{Name: option.Flag, Usage: "likewise " + option.Name + " = `X`"})
	}
	for _, label := range quantity.Labels(quantity.Kinds()) {
		flags = append(flags, cmdline.Flag{Name: label.Flag, Usage: request.WithDefault("likewise "+label.CompareUsage, label.Default)})
	}
	return append(flags,
		cmdline.Flag{Name: "ensemble", Usage: "likewise the Haar `ENSEMBLE`, unitary or parity"},
		cmdline.Flag{Name: "t", Usage: "likewise the `TIME`"})
}

// parseParameters returns the values of parameterFlags by the names of their columns.
func parseParameters(args cmdline.Arguments) (map[string]string, error) {
	parameters := map[string]string{}
	columnOf := map[string]string{"N": "N", "q": "q", "ensemble": "ensemble", "t": "t"}
	for _, option := range quantity.ModelOptions {
		columnOf[option.Flag] = option.Name
	}
	for _, label := range quantity.Labels(quantity.Kinds()) {
		if label.IsSize() {
			columnOf[label.Flag] = label.Columns[0].Name
		} else if args.Has(label.Flag) {
			numbers, err := request.ParseLabel(label, args.Value(label.Flag))
			if err != nil {
				return nil, err
			}
			for i, column := range label.Columns {
				parameters[column.Name] = strconv.Itoa(numbers[i])
			}
		}
	}
	for flag, column := range columnOf {
		if args.Has(flag) {
			parameters[column] = args.Value(flag)
		}
	}
	return parameters, nil
}

// parameterColumns lists every parameter that a row may have, in the order of a report.
func parameterColumns() []string {
	columns := quantity.ModelColumns()
	for _, label := range quantity.Labels(quantity.Kinds()) {
		columns = append(columns, quantity.Names(label.Columns)...)
	}
	return append(columns, "ensemble", "t", quantity.SizeColumn)
}
