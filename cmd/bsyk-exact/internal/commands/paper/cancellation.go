package paper

import (
	"context"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/figures"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/validation"
)

func cancellationCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "cancellation",
		Summary: "correct digits of the paper's modes in float64, and of this solver",
		Description: `Prints how many digits of S_AC and S_AD are right at q = 4, lbar = N/2 and t = 4,
in the paper's b-modes and c-modes in float64, and from this solver asked for 50.
The counts are measurements. The time grows as N^4, and is under a minute at N = 200.

Examples:
  bsyk-exact cancellation -N 20:100:20`,
		Flags: append([]cmdline.Flag{{
			Name: "N", Kind: cmdline.List, Required: true,
			Usage: "even numbers of Majorana fermions from 4 to 400, a `LIST` such as 10,20 or 20:100:20",
		}}, settings.DeliveryFlags...),
		Action: printCancellation,
	}
}

func printCancellation(ctx context.Context, args cmdline.Arguments) error {
	sizes, err := request.Fermions(args)
	r := settings.Reader{Arguments: args, Err: err}
	delivery := r.Delivery()
	if r.Err != nil {
		return r.Err
	}
	settings.WarnOfSlips(args)
	rows, err := validation.Cancellation(ctx, sizes)
	if err != nil {
		return err
	}
	// The header has no digits or routes, as the table holds no proved values.
	if err := settings.WriteTable(ctx, delivery, program.NewStamp(args), figures.CancellationTable(rows)); err != nil {
		return err
	}
	return delivery.Picture.Draw(ctx, func() chart.Figure { return figures.CancellationPicture(rows) })
}
