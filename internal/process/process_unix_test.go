//go:build unix

package process

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The descendant holds a FIFO open, so the reader sees its end only once the descendant is gone.
func TestNoDescendantOutlivesARun(t *testing.T) {
	for ending, want := range map[string]error{"exit 0": nil, "yes": errFlood} {
		path := filepath.Join(t.TempDir(), "held")
		if err := syscall.Mkfifo(path, 0o600); err != nil {
			t.Fatal(err)
		}
		seen := make(chan string)
		go func() {
			fifo, _ := os.Open(path)
			defer fifo.Close()
			text, _ := io.ReadAll(fifo)
			seen <- string(text)
		}()
		script := `exec 3>"$0"; (sleep 60; echo survived) >&3 2>&3 & ` + ending
		if m := Measure(t.Context(), []string{"/bin/sh", "-c", script, path}, time.Minute); m.Err != want {
			t.Errorf("%s: got %v, want %v", ending, m.Err, want)
		}
		if text := <-seen; strings.Contains(text, "survived") {
			t.Errorf("%s: a descendant survived", ending)
		}
	}
}
