package cmdline

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Completion returns a completion script for bash, zsh or fish. The script holds all that it offers and never
// runs the program, so pressing Tab cannot start a computation, as urfave/cli's own scripts can after --.
func (p Program) Completion(shell string) (script string, known bool) {
	switch shell {
	case "bash":
		return p.bashCompletion(), true
	case "zsh":
		return p.zshCompletion(), true
	case "fish":
		return p.fishCompletion(), true
	}
	return "", false
}

var helpFlag = Flag{Name: "help", Kind: Switch, Usage: "show help"}

func (c Command) offeredFlags() []Flag { return append(slices.Clone(c.Flags), helpFlag) }

func (f Flag) spellings() (spellings []string) {
	for _, name := range f.names() {
		spellings = append(spellings, dashed(name))
	}
	return spellings
}

// placeholder is the name of a flag's value in its help.
func (f Flag) placeholder() string {
	if parts := strings.Split(f.Usage, "`"); len(parts) > 2 {
		return parts[1]
	}
	return "VALUE"
}

var choiceList = regexp.MustCompile(`(?:` + "` is|:| for" + `) ((?:[a-z][\w-]*, )*[a-z][\w-]* or [a-z][\w-]*)(?:;|$)`)

// offer is what may be typed for a value.
type offer struct {
	words []string
	files bool
}

// offerFor reads the help, so that the two cannot disagree: "`X` is a, b or c" offers those words,
// and a value named like a file offers files.
func offerFor(placeholder, help string) offer {
	if slices.ContainsFunc([]string{"FILE", "DIR", "PATH"}, func(word string) bool { return strings.Contains(placeholder, word) }) {
		return offer{files: true}
	}
	if match := choiceList.FindStringSubmatch(help); match != nil {
		return offer{words: strings.Split(strings.Replace(match[1], " or ", ", ", 1), ", ")}
	}
	return offer{}
}

func (f Flag) offer() offer { return offerFor(f.placeholder(), f.Usage) }

func (c Command) positionalOffer() offer {
	if len(c.Positional) == 0 {
		return offer{}
	}
	return offerFor(c.Positional[0], c.Summary)
}

func (p Program) functionName() string { return "_" + strings.ReplaceAll(p.Name, "-", "_") }

const bashScript = `%[1]s() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words= files= flags= match
	# Bash splits --flag=value into three words.
	if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD-2]}; fi
	if ((COMP_CWORD == 1)); then
		words='%[3]s --help --version'
	else
		case "${COMP_WORDS[1]} $previous" in
%[4]s		esac
	fi
	if [[ $flags && ($current == -* || -z $words$files) ]]; then words=$flags files=; fi
	COMPREPLY=()
	if [[ $files ]]; then compopt -o default 2>/dev/null; fi
	for match in $words; do
		if [[ $match == "$current"* ]]; then COMPREPLY+=("$match"); fi
	done
}
complete -F %[1]s %[2]s
`

func (p Program) bashCompletion() string {
	var names []string
	var cases strings.Builder
	for _, c := range p.Commands {
		names = append(names, c.Name)
		var flags []string
		for _, flag := range c.offeredFlags() {
			flags = append(flags, flag.spellings()...)
			if flag.Kind != Switch {
				patterns := "'" + c.Name + " " + strings.Join(flag.spellings(), "' | '"+c.Name+" ") + "'"
				fmt.Fprintf(&cases, "\t\t%s)%s ;;\n", patterns, flag.offer().bash())
			}
		}
		fmt.Fprintf(&cases, "\t\t'%s '*) flags='%s'%s ;;\n", c.Name, strings.Join(flags, " "), c.positionalOffer().bash())
	}
	return fmt.Sprintf(bashScript, p.functionName(), p.Name, strings.Join(names, " "), cases.String())
}

func (o offer) bash() string {
	switch {
	case o.files:
		return " files=yes"
	case len(o.words) > 0:
		return " words='" + strings.Join(o.words, " ") + "'"
	}
	return ""
}

const zshScript = `#compdef %[2]s
%[1]s() {
	if ((CURRENT == 2)); then
		local -a choices=(%[3]s
		)
		_describe command choices
		return
	fi
	shift words
	((CURRENT--))
	case $words[1] in
%[4]s	esac
}
if [[ $funcstack[1] == _%[2]s ]]; then %[1]s "$@"; else compdef %[1]s %[2]s; fi
`

func (p Program) zshCompletion() string {
	quote := func(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
	inBrackets := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)
	var commands, cases strings.Builder
	for _, c := range p.Commands {
		commands.WriteString("\n\t\t\t" + quote(c.Name+":"+c.Summary))
		fmt.Fprintf(&cases, "\t%s) _arguments -S", c.Name)
		for _, flag := range c.offeredFlags() {
			for _, spec := range flag.spellings() {
				if flag.Kind == List {
					spec = "*" + spec
				}
				if help := "[" + inBrackets.Replace(flag.plainUsage()) + "]"; flag.Kind == Switch {
					spec += help
				} else {
					spec += "=" + help + flag.offer().zsh(flag.placeholder())
				}
				cases.WriteString(" \\\n\t\t" + quote(spec))
			}
		}
		for _, name := range c.Positional {
			spec := offerFor(name, c.Summary).zsh(name)
			if strings.HasSuffix(name, "...") {
				spec = "*" + spec
			}
			cases.WriteString(" \\\n\t\t" + quote(spec))
		}
		cases.WriteString(" ;;\n")
	}
	return fmt.Sprintf(zshScript, p.functionName(), p.Name, commands.String(), cases.String())
}

func (o offer) zsh(placeholder string) string {
	message := ":" + strings.ReplaceAll(placeholder, ":", `\:`) + ":"
	switch {
	case o.files:
		return message + "_files"
	case len(o.words) > 0:
		return message + "(" + strings.Join(o.words, " ") + ")"
	}
	return message + " "
}

func (p Program) fishCompletion() string {
	quote := func(text string) string { return "'" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(text) + "'" }
	var script strings.Builder
	fmt.Fprintf(&script, "function %s_in\n\tset -l words (commandline -opc)\n\ttest \"$words[2]\" = \"$argv[1]\"\nend\n", p.functionName())
	fmt.Fprintf(&script, "complete -c %s -f\n", p.Name)
	for _, c := range p.Commands {
		fmt.Fprintf(&script, "complete -c %s -n %s_in -a %s -d %s\n", p.Name, p.functionName(), c.Name, quote(c.Summary))
		start := fmt.Sprintf("complete -c %s -n '%s_in %s'", p.Name, p.functionName(), c.Name)
		if len(c.Positional) > 0 {
			script.WriteString(start + c.positionalOffer().fish() + "\n")
		}
		for _, flag := range c.offeredFlags() {
			script.WriteString(start)
			for _, name := range flag.names() {
				script.WriteString(map[bool]string{true: " -s ", false: " -l "}[len(name) == 1] + name)
			}
			if flag.Kind != Switch {
				script.WriteString(" -r" + flag.offer().fish())
			}
			script.WriteString(" -d " + quote(flag.plainUsage()) + "\n")
		}
	}
	return script.String()
}

func (o offer) fish() string {
	switch {
	case o.files:
		return " -F"
	case len(o.words) > 0:
		return " -f -a '" + strings.Join(o.words, " ") + "'"
	}
	return " -f"
}
