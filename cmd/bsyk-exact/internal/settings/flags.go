package settings

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/tableplot"
	"github.com/bsyk-exact/bsyk/observables"
)

// Auto leaves a choice to the program.
const Auto = "auto"

// The formats of a table.
const (
	CSV  = "csv"
	JSON = "json"
)

// MaxThreads is the most that --threads takes.
const MaxThreads = 4096

// Flags that several commands have.
var (
	Digits = cmdline.Flag{Name: "digits", Default: "30", Usage: "print `D` correctly rounded significant digits"}
	Output = cmdline.Flag{Name: "output", Alias: "o", IsPath: true,
		Usage: "write `FILE`, atomically, instead of standard output"}
	Format = cmdline.Flag{Name: "format", Default: CSV, Choices: []string{CSV, JSON}, Usage: "`FORMAT` is {choices}"}
	Plot   = cmdline.Flag{Name: "plot", IsPath: true, Usage: "also draw the table in `FILE`, a .png, .svg or .pdf"}
	DryRun = cmdline.Flag{Name: "dry-run", Kind: cmdline.Switch, Usage: "print the estimated cost and stop"}
	Kernel = routeFlag("kernel", "", Auto, observables.Portable, observables.BigFloat,
		observables.NEON, observables.AVX2, observables.AVX512)

	CheckpointEvery = cmdline.Flag{Name: "checkpoint-every",
		Usage: "save at most once every `TIME`; inf saves only on a signal (default: 5s)"}
)

// ResourceFlags belong to every command that may compute for long.
var ResourceFlags = []cmdline.Flag{
	{Name: "quiet", Kind: cmdline.Switch, Usage: "show no progress or notes"},
	{Name: "threads", Default: Auto, Usage: "use `K` threads; auto is one for each core"},
	{Name: "max-time", Default: "24h", Usage: "refuse a request estimated to take over `TIME`: 90s, 10m, 7d, inf"},
	{Name: "max-memory", Default: Auto,
		Usage: "refuse a request estimated to need over `SIZE`: 500M, 16G, inf; auto is this machine's"},
}

// DeliveryFlags say where a table goes.
var DeliveryFlags = []cmdline.Flag{Output, Format, Plot}

// StyleFlags say how a table is drawn.
var StyleFlags = []cmdline.Flag{
	{Name: "x", Usage: "plot against this `COLUMN` (default: the parameter with the most values)"},
	{Name: "y", Kind: cmdline.List, Usage: "plot these `COLUMNS`, each in a panel (default: every value)"},
	{Name: "title", Usage: "the plot's title, as plain `TEXT` (default: the parameters that all curves share)"},
	{Name: "x-label", Usage: "label the plot's x axis with this `TEXT`"},
	{Name: "y-label", Kind: cmdline.List, Usage: "label the plot's y axes with this `TEXT`; repeat it for each column"},
	{Name: "size", Usage: "the plot's size `WxH`, in inches unless cm, mm or px follows: 6x4, 8.6x6cm"},
	{Name: "x-axis", Choices: cmdline.Choices(Auto, tableplot.Linear, tableplot.Log),
		Usage: "the plot's x `SCALE` is {choices} (default: auto)"},
	{Name: "y-axis",
		Choices: cmdline.Choices(Auto, tableplot.Linear, tableplot.Log, tableplot.Plateau, tableplot.Start),
		Usage: "the plot's y `SCALE` is {choices}; " +
			"the last two are log distances from t = inf and t = 0 (default: auto)"},
	{Name: "scale-by-n", Kind: cmdline.Switch,
		Usage: "plot entropies and sizes over N, and OTOCs against the time since scrambling"},
	{Name: "no-overlays", Kind: cmdline.Switch, Usage: "plot no Haar values, plateaus or limits beside the data"},
}

// TableFlags belong to every command that prints proved values.
var TableFlags = slices.Concat([]cmdline.Flag{Digits}, DeliveryFlags, StyleFlags, ResourceFlags, []cmdline.Flag{DryRun})

// EvolutionFlags belong to every command that evolves an observable in time.
var EvolutionFlags = []cmdline.Flag{
	routeFlag("method", "", Auto, observables.Sectors, observables.Chain, observables.Octaves),
	routeFlag("exponential", ", which is for late times",
		Auto, observables.Taylor, observables.Pade, observables.Eigen),
	Kernel,
	{Name: "cross-check", Kind: cmdline.Switch,
		Usage: "compute everything again by a second route, and fail if a digit differs"},
	{Name: "checkpoint", IsPath: true, Usage: "save the work in the folder `DIR`, and resume from what it holds"},
	CheckpointEvery,
	{Name: "shard", Usage: "do only shard `I/K` of the work, with I from 0, and leave it in --checkpoint for merge"},
}

func routeFlag[Word ~string](name, remark string, choices ...Word) cmdline.Flag {
	return cmdline.Flag{Name: name, Default: Auto, Choices: cmdline.Choices(choices...),
		Usage: "`" + strings.ToUpper(name) + "` is {choices}" + remark + "; all give the same digits"}
}

// OrAuto spells a choice of route, which observables.Options leaves empty for auto.
func OrAuto[Word ~string](word Word) string { return cmp.Or(string(word), Auto) }

// FromAuto undoes OrAuto.
func FromAuto[Word ~string](word string) Word {
	if word == Auto {
		return ""
	}
	return Word(word)
}
