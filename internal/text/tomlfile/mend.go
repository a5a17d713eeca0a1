package tomlfile

import (
	"errors"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// mostMends keeps a hostile file from being parsed once for each of its lines.
const mostMends = 300

var (
	assignment   = regexp.MustCompile(`^([^=#]*=\s*)?([^#]*?)(\s*(?:#.*)?)$`)
	dollarHex    = regexp.MustCompile(`(^|[\[,\s])(?:\$|0X)([0-9A-Fa-f]+)\b`)
	bareWord     = regexp.MustCompile(`^[A-Za-z]\w*$`)
	decimalComma = regexp.MustCompile(`=\s*-?\d+,\d`)
)

// parse reads as TOML what people mean by $1D13, TRUE or a name with no quotes. It touches only lines that TOML refuses.
func (f *File) parse() error {
	for mends := 0; ; mends++ {
		var tree map[string]any
		err := toml.Unmarshal([]byte(f.text), &tree)
		bad, located := errors.AsType[*toml.DecodeError](err)
		if !located || mends == mostMends {
			return err
		}
		line, _ := bad.Position()
		lines := strings.Split(f.text, "\n")
		if line < 1 || line > len(lines) || mend(lines[line-1]) == lines[line-1] {
			return err
		}
		lines[line-1] = mend(lines[line-1])
		f.text = strings.Join(lines, "\n")
	}
}

func mend(line string) string {
	parts := assignment.FindStringSubmatch(line)
	if parts == nil || strings.ContainsAny(parts[2], `"'`) {
		return line
	}
	key, value, comment := parts[1], parts[2], parts[3]
	switch lower := strings.ToLower(value); {
	case lower == "true" || lower == "false":
		value = lower
	case key != "" && bareWord.MatchString(value):
		value = `"` + value + `"`
	default:
		value = dollarHex.ReplaceAllString(value, "${1}0x$2")
	}
	return key + value + comment
}

// advice says what a line that cannot be mended probably needs.
func advice(line string) string {
	switch {
	case decimalComma.MatchString(line):
		return "; write a decimal point, or put a list in [ ]"
	case strings.Contains(line, ";"):
		return "; TOML parts values with commas, and starts comments with #"
	case !strings.ContainsAny(line, "=[],"):
		return "; start a title or a comment with #"
	}
	return ""
}
