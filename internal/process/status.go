package process

import (
	"os"
	"strings"
)

// SystemField reads a line "name: value" from one of Linux's status files. It is empty elsewhere.
func SystemField(path, name string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(line, ":")
		if strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
