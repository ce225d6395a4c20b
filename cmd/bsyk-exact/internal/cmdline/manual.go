package cmdline

import (
	"fmt"
	"strings"
)

// Manual is a page for section 1 of the manual, in roff.
func (p Program) Manual() string {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"%s\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l\n", roff(strings.ToUpper(p.Name)), roff(p.Name+" "+p.Version))
	fmt.Fprintf(&page, ".SH NAME\n%s \\- %s\n", roff(p.Name), roff(p.Summary))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n\\fB%s\\fR \\fICOMMAND\\fR [\\fIFLAG\\fR...]\n.br\n", roff(p.Name))
	fmt.Fprintf(&page, "\\fB%s\\fR [\\fICOMMAND\\fR] \\fB\\-\\-help\\fR\n.br\n\\fB%[1]s \\-\\-version\\fR\n", roff(p.Name))
	fmt.Fprintf(&page, ".SH DESCRIPTION\n%s.SH COMMANDS\n", roffText(p.Description))
	for _, c := range p.Commands {
		fmt.Fprintf(&page, ".TP\n\\fB%s\\fR\n%s\n", roff(c.Name), roff(c.Summary))
	}
	for _, c := range p.Commands {
		fmt.Fprintf(&page, ".SH %s\n\\fB%s\\fR", roff(strings.ToUpper(c.Name)), roff(p.Name+" "+c.Name))
		for _, name := range c.Positional {
			fmt.Fprintf(&page, " \\fI%s\\fR", roff(name))
		}
		if len(c.Flags) > 0 {
			page.WriteString(` [\fIFLAG\fR...]`)
		}
		fmt.Fprintf(&page, "\n.PP\n%s", roffText(c.Description))
		for _, flag := range c.Flags {
			page.WriteString(flag.manualEntry())
		}
	}
	return page.String()
}

func (f Flag) manualEntry() string {
	heading, usage := `\fB`+roff(strings.Join(f.spellings(), ", "))+`\fR`, f.plainUsage()
	if f.Kind != Switch {
		heading += ` \fI` + roff(f.placeholder()) + `\fR`
	}
	switch {
	case f.Required:
		usage += " (required)"
	case f.Default != "":
		usage += " (default: " + f.Default + ")"
	}
	if f.Kind == List {
		usage += "; may be repeated"
	}
	return ".TP\n" + heading + "\n" + roff(usage) + "\n"
}

// roffText sets a description: blank lines part paragraphs, and indented lines are kept as they are.
func roffText(text string) string {
	var page strings.Builder
	verbatim := false
	for line := range strings.SplitSeq(text+"\n", "\n") {
		indented := strings.HasPrefix(line, "  ")
		if indented != verbatim {
			page.WriteString(map[bool]string{true: ".RS 2\n.EX\n", false: ".EE\n.RE\n"}[indented])
		}
		if verbatim = indented; line == "" {
			page.WriteString(".PP\n")
		} else {
			page.WriteString(roff(strings.TrimPrefix(line, "  ")) + "\n")
		}
	}
	return strings.TrimSuffix(page.String(), ".PP\n")
}

// roff escapes one line, so that it is never a request and an example can be pasted into a shell.
func roff(line string) string {
	escapes := map[rune]string{'\\': `\e`, '-': `\-`, '\'': `\(aq`, '"': `\(dq`, '`': `\(ga`, '^': `\(ha`, '~': `\(ti`}
	var text strings.Builder
	if strings.HasPrefix(line, ".") {
		text.WriteString(`\&`)
	}
	for _, r := range line {
		if escape, ok := escapes[r]; ok {
			text.WriteString(escape)
		} else if r > '~' {
			fmt.Fprintf(&text, `\[u%04X]`, r)
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}
