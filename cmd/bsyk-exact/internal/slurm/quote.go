package slurm

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_@+=:,./-]+$`)

// Printable reports whether text can stand in an #SBATCH line, which has no escape for a line break.
func Printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
}

// ShellWord quotes any text as one bash word on one line: sbatch refuses a script that holds CR LF, even in quotes.
func ShellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	if Printable(text) {
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var word strings.Builder
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			fmt.Fprintf(&word, `\%03o`, b)
		} else {
			word.WriteByte(b)
		}
	}
	return "$'" + word.String() + "'"
}

func shellWords(texts []string) string {
	words := make([]string, len(texts))
	for i, text := range texts {
		words[i] = ShellWord(text)
	}
	return strings.Join(words, " ")
}

// directiveValue quotes printable text for an #SBATCH line, where only quotes, backslashes, spaces and # are special.
func directiveValue(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}

// logPattern names a log for --output. The folder must be spelt out, since Slurm expands % even in the working
// directory. A backslash anywhere turns expansion off, and then the tasks share the log plainName.
func logPattern(folder, pattern, plainName string) string {
	if strings.Contains(folder, `\`) {
		return strings.ReplaceAll(folder, `\`, `\\`) + "/" + plainName
	}
	return strings.ReplaceAll(folder, "%", "%%") + "/" + pattern
}
