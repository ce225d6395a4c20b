package machine

import (
	"os"
	"runtime"
	"strconv"
)

// Threads returns how many threads this process should run. GOMAXPROCS follows a cgroup's quota and the
// affinity mask; a Slurm that enforces neither still expects a job to keep to what it was given.
func Threads() int {
	return int(lower(int64(runtime.GOMAXPROCS(0)), slurmCPUs()))
}

// slurmCPUs takes the lower count, as SLURM_CPUS_PER_TASK may be inherited from a larger job.
func slurmCPUs() int64 {
	return lower(slurmNumber("SLURM_CPUS_PER_TASK"), slurmNumber("SLURM_CPUS_ON_NODE"))
}

// slurmMemory returns the bytes that Slurm gave this task, or 0. Slurm counts in MiB, and sets one of two variables.
// If both are set, one is inherited from the submitter's own job, and nothing says which. The larger refuses no
// request that fits, and where Slurm enforces the true limit, the cgroup shows it.
func slurmMemory() int64 {
	const most = 1 << 40                        // keeps the shift from overflowing
	if os.Getenv("SLURM_MEM_PER_NODE") == "0" { // the whole node
		return 0
	}
	perCPU := slurmNumber("SLURM_MEM_PER_CPU") * max(1, slurmCPUs())
	return min(max(slurmNumber("SLURM_MEM_PER_NODE"), perCPU), most) << 20
}

// slurmNumber returns 0 for a variable that is unset or is not a positive number.
func slurmNumber(name string) int64 {
	number, err := strconv.ParseUint(os.Getenv(name), 10, 31)
	if err != nil {
		return 0
	}
	return int64(number)
}
