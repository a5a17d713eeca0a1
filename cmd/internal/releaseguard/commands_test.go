package releaseguard

import (
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

// completions lists what the shell would offer after these words: subcommands for "", and flags for "-".
func (p program) completions(t *testing.T, command []string, prefix string) (words []string) {
	t.Helper()
	for line := range strings.Lines(p.succeed(t, slices.Concat([]string{"__complete"}, command, []string{prefix})...)) {
		if word, _, described := strings.Cut(line, "\t"); described {
			words = append(words, word)
		}
	}
	return words
}

// surface lists every command below one, and every flag of each.
func (p program) surface(t *testing.T, command ...string) []string {
	t.Helper()
	name := strings.Join(append([]string{"egse"}, command...), " ")
	found := []string{name}
	for _, flag := range p.completions(t, command, "-") {
		found = append(found, name+" "+flag)
	}
	// Cobra offers only the required flags until they are given, so the rest come from the help.
	help := p.succeed(t, append(slices.Clone(command), "--help")...)
	_, flags, _ := strings.Cut(help, "\nFlags:\n")
	for line := range strings.Lines(flags) {
		if fields := strings.Fields(line); len(fields) > 0 && strings.HasPrefix(fields[0], "--") {
			flag, _, _ := strings.Cut(fields[0], "[")
			found = append(found, name+" "+flag)
		}
	}
	if !strings.Contains(help, "[command]") {
		return found
	}
	for _, word := range p.completions(t, command, "") {
		if !strings.HasPrefix(word, "-") && word != "help" {
			found = append(found, p.surface(t, append(slices.Clone(command), word)...)...)
		}
	}
	return found
}

func TestNoCommandOrFlagIsLost(t *testing.T) {
	released, current := programs(t)
	promised := released.surface(t)
	NewWithT(t).Expect(promised).To(ContainElements("egse run --bench", "egse acquire --events", "egse nightly merge --json"))
	kept := current.surface(t)
	for _, entry := range promised {
		if !slices.Contains(kept, entry) {
			t.Errorf("%q was released, and is gone", entry)
		}
	}
}

func TestNoFaultNameIsLost(t *testing.T) {
	released, current := programs(t)
	names := func(p program) (names []string) {
		for line := range strings.Lines(p.succeed(t, "faults", "list")) {
			names = append(names, strings.Fields(line)[0])
		}
		return names
	}
	NewWithT(t).Expect(names(current)).To(ContainElements(names(released)))
}
