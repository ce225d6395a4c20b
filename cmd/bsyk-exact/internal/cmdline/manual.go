package cmdline

import (
	"io"
	"regexp"
	"strings"
)

// Manual is a page for section 1 of the manual, in roff.
func (p Program) Manual() (string, error) {
	app := p.app(io.Discard)
	// urfave/cli reads a description as Markdown, and leaves out that of a command. It keeps a UsageText as it is.
	app.UsageText, app.Description = p.Name+" COMMAND [FLAG...]\n\n"+p.Description, ""
	for i, c := range p.Commands() {
		declared := app.Commands[i]
		declared.UsageText = strings.Join(strings.Fields(p.Name+" "+c.Name+" [FLAG...] "+c.Argument.Name), " ") + "\n\n" + c.Description
		for j, flag := range c.Flags {
			if flag.Required {
				flag.Usage += " (required)"
			}
			if flag.Kind == List {
				flag.Usage += "; may be repeated"
			}
			declared.Flags[j] = flag.declaration()
		}
	}
	page, err := app.ToManWithSection(1)
	page = unnamedValue.ReplaceAllString(page, ` \fI$2\fP$1`)
	// Unescaped, groff may turn these into typographic marks, and an example could not be pasted into a shell.
	return strings.NewReplacer(`\-`, `\-`, "-", `\-`, "'", `\(aq`, "^", `\(ha`, "~", `\(ti`).Replace(page), err
}

// unnamedValue matches the ="" that urfave/cli puts after a flag, and the value's name in the help that follows.
var unnamedValue = regexp.MustCompile(`=""(: .*?\\fB(.*?)\\fR)`)
