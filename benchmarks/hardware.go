package benchmarks

import (
	"cmp"
	"context"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/bsyk-exact/bsyk/internal/process"
	"github.com/bsyk-exact/bsyk/sparse"
)

// Hardware describes the machine of a run.
type Hardware struct {
	Processor string `json:"processor"`
	Cores     int    `json:"cores"`
	Threads   int    `json:"threads"` // given to bsyk-exact and bigfloat
	Kernel    string `json:"kernel"`
	System    string `json:"system"`
	Go        string `json:"go"`
}

func describeHardware(ctx context.Context, threads int) Hardware {
	processor := cmp.Or(process.SystemField("/proc/cpuinfo", "model name"), os.Getenv("PROCESSOR_IDENTIFIER"))
	if runtime.GOOS == "darwin" {
		run := process.Measure(ctx, []string{"sysctl", "-n", "machdep.cpu.brand_string"}, time.Minute)
		processor = strings.TrimSpace(run.Output)
	}
	kernels := sparse.Kernels()
	return Hardware{
		Processor: cmp.Or(processor, "unknown processor"),
		Cores:     runtime.NumCPU(),
		Threads:   cmp.Or(threads, runtime.GOMAXPROCS(0)),
		Kernel:    string(kernels[len(kernels)-1]),
		System:    runtime.GOOS + "/" + runtime.GOARCH,
		Go:        runtime.Version(),
	}
}
