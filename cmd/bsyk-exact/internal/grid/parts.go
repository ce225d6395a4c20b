package grid

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
)

// Parts reads a comma list of parts of an infinite N, such as N/4 and half, and of their ranges start:stop:step.
// It returns at most so many fractions from 0 to 1, in order, repeats included.
func Parts(flag string, texts []string, most int) (parts []*big.Rat, err error) {
	for _, item := range items(texts) {
		start, step, count, err := parsePartRange(flag, item)
		if err != nil {
			return nil, err
		}
		if count.Cmp(big.NewInt(int64(most-len(parts)))) > 0 {
			return nil, refuse(flag, item, fmt.Sprintf("makes the list longer than %d parts, the limit", most))
		}
		for i := range count.Int64() {
			offset := new(big.Rat).Mul(step, big.NewRat(i, 1))
			parts = append(parts, offset.Add(offset, start))
		}
	}
	return parts, nil
}

// parsePartRange reads a single part as a range of one.
func parsePartRange(flag, item string) (start, step *big.Rat, count *big.Int, err error) {
	fields := strings.Split(item, ":")
	if len(fields) == 1 {
		part, ok := quantity.PartOfN(item)
		if !ok {
			return nil, nil, nil, refuse(flag, item, adviseOnPart(item))
		}
		return part, new(big.Rat), big.NewInt(1), nil
	}

	const allowed = "a range must be start:stop:step in parts of N from 0 to N, such as 0:N/2:N/8"
	if len(fields) != 3 {
		return nil, nil, nil, refuse(flag, item, allowed)
	}
	length, descends := strings.CutPrefix(strings.TrimSpace(fields[2]), "-")
	start, startOK := quantity.PartOfN(fields[0])
	stop, stopOK := quantity.PartOfN(fields[1])
	step, stepOK := quantity.PartOfN(length)
	switch {
	case !startOK || !stopOK || !stepOK:
		return nil, nil, nil, refuse(flag, item, allowed)
	case step.Sign() == 0:
		return nil, nil, nil, refuse(flag, item, reasonZeroStep)
	case descends:
		step.Neg(step)
	}

	steps := new(big.Rat).Sub(stop, start)
	steps.Quo(steps, step)
	if steps.Sign() < 0 {
		return nil, nil, nil, refuse(flag, item, reasonEmptyRange)
	}
	count = new(big.Int).Quo(steps.Num(), steps.Denom())
	return start, step, count.Add(count, big.NewInt(1)), nil
}

// adviseOnPart says what to write in place of a text that is no part of N.
func adviseOnPart(text string) string {
	const allowed = "must be a part of N from 0 to N, such as N/4, 3N/4 or half"
	number, ok := quantity.ParsePart(text)
	switch {
	case !ok || number.Sign() <= 0:
		return allowed
	case number.IsInt():
		return fmt.Sprintf("N is infinite here, so write a part of it: N/4 for %s sites of %s",
			number.RatString(), new(big.Rat).Mul(number, big.NewRat(4, 1)).RatString())
	case number.Cmp(big.NewRat(1, 1)) > 0:
		return allowed
	case number.Num().Cmp(big.NewInt(1)) == 0:
		return fmt.Sprintf("must be a part of N; write N/%s", number.Denom())
	}
	return fmt.Sprintf("must be a part of N; write %sN/%s", number.Num(), number.Denom())
}
