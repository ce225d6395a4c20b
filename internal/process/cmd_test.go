package process

import "testing"

func TestALineReachesCmdAsItWasTyped(t *testing.T) {
	for line, want := range map[string]string{
		`solver otoc 8`:                     `cmd /S /C "solver otoc 8"`,
		`"C:\My Files\solver.exe" otoc 8`:   `cmd /S /C ""C:\My Files\solver.exe" otoc 8"`,
		`"C:\A B\py.exe" "D:\c d\" 2>NUL 8`: `cmd /S /C ""C:\A B\py.exe" "D:\c d\" 2>NUL 8"`,
	} {
		got := cmdLine(cmdCommand(line))
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOtherCommandsAreLeftToGoToQuote(t *testing.T) {
	for _, command := range [][]string{{"solver"}, {`C:\A B\python.exe`, "-B", "-c", `print("a")`}} {
		got := cmdLine(command)
		if got != "" {
			t.Errorf("%q: got the command line %s", command, got)
		}
	}
}
