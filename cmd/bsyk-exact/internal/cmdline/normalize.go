package cmdline

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// normalize checks a command line and rewrites it as: command --name=value ... -- positional ...
func (p Program) normalize(words []string) ([]string, error) {
	if len(words) == 0 {
		return nil, UsageError("no command given; " + p.commandHint())
	}
	first, rest := words[0], words[1:]
	switch {
	case isHelp(first) || first == "help" || first == "h":
		if len(rest) == 0 || isHelp(rest[0]) || rest[0] == "help" {
			return []string{"--help"}, nil
		}
		first, rest = rest[0], []string{"--help"}
	case slices.Contains([]string{"--version", "-version", "-v"}, first):
		if len(rest) > 0 {
			return nil, UsageError(fmt.Sprintf("unexpected argument %s after %s", Quote(rest[0]), first))
		}
		return []string{"--version"}, nil
	}
	for _, command := range p.Commands {
		if command.Name == first {
			return command.normalize(rest)
		}
	}
	if isFlag(first) {
		return nil, UsageError(fmt.Sprintf("a command must come before %s; %s", Quote(first), p.commandHint()))
	}
	return nil, UsageError(fmt.Sprintf("unknown command %s; %s", Quote(first), p.commandHint()))
}

func (p Program) commandHint() string {
	var names []string
	for _, command := range p.Commands {
		names = append(names, command.Name)
	}
	return fmt.Sprintf("the commands are %s (see %s --help)", strings.Join(names, ", "), p.Name)
}

func (c Command) normalize(words []string) ([]string, error) {
	var literal []string
	if end := slices.Index(words, "--"); end >= 0 {
		words, literal = words[:end], words[end+1:]
	}
	if slices.ContainsFunc(words, isHelp) {
		return []string{c.Name, "--help"}, nil
	}
	var flags, positional []string
	given := map[string]string{}
	for len(words) > 0 {
		if !isFlag(words[0]) {
			positional, words = append(positional, words[0]), words[1:]
			continue
		}
		flag, value, rest, err := c.takeFlag(words)
		if err != nil {
			return nil, err
		}
		if earlier, ok := given[flag.Name]; ok && flag.Kind != List && (flag.Kind == Single || earlier != value) {
			return nil, BadValue(flag.Name, value, fmt.Sprintf("already given as %s; give it once", Quote(earlier)))
		}
		given[flag.Name] = value
		flags, words = append(flags, "--"+flag.Name+"="+value), rest
	}
	positional = append(positional, literal...)
	if err := c.checkComplete(given, positional); err != nil {
		return nil, err
	}
	return slices.Concat([]string{c.Name}, flags, []string{"--"}, positional), nil
}

// takeFlag reads the flag that words start with.
func (c Command) takeFlag(words []string) (flag Flag, value string, rest []string, err error) {
	spelling, value, attached := strings.Cut(words[0], "=")
	flag, known := c.lookup(spelling)
	rest = words[1:]
	switch {
	case !known:
		err = UsageError(fmt.Sprintf("%s has no flag %s; %s", c.Name, Quote(spelling), c.flagHint(spelling)))
	case flag.Kind == Switch && !attached:
		value = "true"
	case flag.Kind == Switch:
		if _, notBool := strconv.ParseBool(value); notBool != nil {
			err = BadValue(flag.Name, value, "takes no value, or true or false")
		}
	case attached:
	case len(rest) == 0 || c.declares(rest[0]):
		err = UsageError(fmt.Sprintf("%s needs a value: %s", spelling, flag.plainUsage()))
	default:
		value, rest = rest[0], rest[1:]
	}
	return flag, value, rest, err
}

func (c Command) checkComplete(given map[string]string, positional []string) error {
	openEnded := len(c.Positional) > 0 && strings.HasSuffix(c.Positional[len(c.Positional)-1], "...")
	if len(positional) > len(c.Positional) && !openEnded {
		return UsageError(fmt.Sprintf("unexpected argument %s; a value follows its flag, and a list is joined by commas",
			Quote(positional[len(c.Positional)])))
	}
	if len(positional) < len(c.Positional) {
		return UsageError(fmt.Sprintf("%s needs the argument %s", c.Name, c.Positional[len(positional)]))
	}
	for _, flag := range c.Flags {
		if _, ok := given[flag.Name]; flag.Required && !ok {
			return UsageError(fmt.Sprintf("%s is required: %s", dashed(flag.Name), flag.plainUsage()))
		}
	}
	return nil
}

// lookup finds a flag spelt with one dash or two.
func (c Command) lookup(spelling string) (Flag, bool) {
	for _, flag := range c.Flags {
		for _, name := range flag.names() {
			if spelling == "-"+name || spelling == "--"+name {
				return flag, true
			}
		}
	}
	return Flag{}, false
}

func (c Command) declares(word string) bool {
	spelling, _, _ := strings.Cut(word, "=")
	_, known := c.lookup(spelling)
	return known
}

// flagHint guesses what was meant by a flag in the wrong case, cut short, or run into its value.
func (c Command) flagHint(spelling string) string {
	typed := strings.ReplaceAll(strings.ToLower(strings.TrimLeft(spelling, "-")), "_", "-")
	var guesses []string
	for _, flag := range c.Flags {
		name := strings.ToLower(flag.Name)
		if typed == name || len(typed) > 1 && strings.HasPrefix(name, typed) {
			guesses = append(guesses, dashed(flag.Name))
		} else if value, ok := strings.CutPrefix(typed, name); ok && '0' <= value[0] && value[0] <= '9' {
			guesses = append(guesses, dashed(flag.Name)+" "+Quote(value))
		}
	}
	if len(guesses) == 0 {
		return "--help lists its flags"
	}
	return "did you mean " + strings.Join(guesses, " or ") + "?"
}

func (f Flag) plainUsage() string { return strings.ReplaceAll(f.Usage, "`", "") }

func isFlag(word string) bool { return len(word) > 1 && word[0] == '-' }

func isHelp(word string) bool { return word == "-h" || word == "--help" || word == "-help" }
