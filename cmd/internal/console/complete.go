package console

import (
	"maps"
	"slices"
	"strings"

	"example.com/egse/cmd/internal/configtext"
	"example.com/egse/lsl"
)

// complete extends the last word of a line as far as all its choices agree.
func complete(line string) (completed string, choices []string) {
	start := strings.LastIndexAny(line, " =") + 1
	before, word := line[:start], strings.ToLower(line[start:])
	for _, candidate := range candidates(strings.Fields(strings.ToLower(strings.ReplaceAll(before, "=", " "))), word) {
		if strings.HasPrefix(strings.ToLower(candidate), word) {
			choices = append(choices, candidate)
		}
	}
	if choices == nil {
		return line, nil
	}
	common := choices[0]
	for _, choice := range choices {
		for !strings.HasPrefix(strings.ToLower(choice), strings.ToLower(common)) {
			common = common[:len(common)-1]
		}
	}
	if len(choices) == 1 && !strings.HasSuffix(common, "=") {
		common += " "
	}
	return before + common, choices
}

// candidates are the words that may follow those before.
func candidates(before []string, word string) []string {
	if len(before) == 0 {
		return verbNames()
	}
	switch verb := before[0]; {
	case verb == "show", verb == "set" && len(before) == 1:
		return parameterNames(word)
	case verb == "set" && len(before) == 2:
		found, err := lsl.Lookup(before[1])
		if err != nil {
			return nil
		} else if found[0].Bits == 1 {
			return []string{"false", "true"}
		}
		return found[0].Choices
	case verb == "mode" && len(before) == 1:
		return slices.Sorted(maps.Keys(modes))
	case verb == "read":
		return slices.Sorted(maps.Keys(blockNames))
	case verb == "fire":
		return patternWords
	}
	return nil
}

// parameterNames offers single channels and database numbers only once the word has begun to spell one.
func parameterNames(word string) (names []string) {
	for _, p := range lsl.Parameters() {
		switch family, channel := configtext.Family(p.Name); {
		case strings.HasPrefix(word, "e7"):
			names = append(names, p.Number)
		case strings.Contains(word, "_"):
			names = append(names, p.Name)
		case channel <= 0:
			names = append(names, family)
		}
	}
	return names
}
