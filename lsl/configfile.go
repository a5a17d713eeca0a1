package lsl

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/egse/internal/text/textfile"
	"example.com/egse/internal/text/tomlfile"
)

const configVersion = 1

// tomlLine matches a key with its equals sign, or a table's header.
var tomlLine = regexp.MustCompile(`(?m)^\s*(["']?[\w. -]+["']?\s*=|\[[\w. -]+\]\s*$)`)

// ReadConfig reads a configuration: TOML, or two columns from a spreadsheet. Keys are parameter
// names or database numbers, and what is left out keeps its default. Errors call the file name.
func ReadConfig(name string, r io.Reader) (Config, error) {
	text, err := textfile.ReadAll(name, r)
	if err != nil {
		return Config{}, err
	}
	b := configBuilder{config: DefaultConfig(), lines: map[string]int{}}
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case extension == ".csv", extension == ".tsv", !tomlLine.MatchString(strings.TrimPrefix(text, "sep=")) && extension != ".toml":
		err = b.readColumns(name, text)
	default:
		err = b.readTOML(name, text)
	}
	if err != nil {
		return Config{}, err
	}
	return b.config, nil
}

type configBuilder struct {
	config Config
	lines  map[string]int // Where each parameter was set.
}

// set gives one value to all that key stands for, or one value to each.
func (b *configBuilder) set(key string, values []string, line int) error {
	found, err := Lookup(key)
	if err != nil {
		return err
	}
	if len(values) != 1 && len(values) != len(found) {
		return fmt.Errorf("%s has %d values; it takes %d", key, len(values), len(found))
	}
	for i, p := range found {
		value, err := p.Parse(values[i%len(values)])
		if err != nil {
			return err
		}
		if earlier, again := b.lines[p.Name]; again && value != p.Get(&b.config) {
			return fmt.Errorf("%v is %d here but %d on line %d; set it once", p, value, p.Get(&b.config), earlier)
		}
		b.lines[p.Name] = line
		p.Set(&b.config, value)
	}
	return nil
}

func (b *configBuilder) readTOML(name, text string) error {
	file, err := tomlfile.Read(name, strings.NewReader(text))
	if err != nil {
		return err
	}
	if err := file.CheckVersion(configVersion); err != nil {
		return err
	}
	for _, entry := range file.Entries {
		key := entry.Path[len(entry.Path)-1] // Tables only group the keys.
		if len(entry.Path) == 1 && strings.EqualFold(key, "version") {
			continue
		}
		if entry.IsArray && len(entry.Values) != Detectors {
			return textfile.Errorf(name, entry.Line, "%s is a list of %d; a list needs one value for each of the %d channels", key, len(entry.Values), Detectors)
		}
		if err := b.set(key, entry.Values, entry.Line); err != nil {
			return &textfile.Error{File: name, Line: entry.Line, Cause: err}
		}
	}
	return nil
}

func (b *configBuilder) readColumns(name, text string) error {
	lines := textfile.NewLines(name, strings.NewReader(text))
	separator := textfile.Separator(text)
	var firstSkipped error
	for lines.Next() {
		cells, err := textfile.Cells(lines.Text(), separator)
		if err != nil {
			return lines.Errorf("%w", err)
		}
		if len(cells) == 0 {
			continue
		}
		if len(cells) == 2 && !isParameter(cells[0]) && isParameter(cells[1]) {
			slices.Reverse(cells)
		}
		if len(b.lines) == 0 && isHeading(cells) {
			if firstSkipped == nil {
				firstSkipped = lines.Errorf("%q is no parameter and value, and no row below is", textfile.Shorten(lines.Text()))
			}
			continue
		}
		if len(cells) == 1 {
			return lines.Errorf("%q has no value; a row is a parameter and its value", textfile.Shorten(cells[0]))
		}
		if len(cells) > 2 {
			if _, err := textfile.Integer(cells[2]); err == nil {
				return lines.Errorf("%s has more than one value; a row is a parameter, its value and at most a remark", textfile.Shorten(cells[0]))
			}
		}
		if err := b.set(cells[0], cells[1:2], lines.Number()); err != nil {
			return lines.Errorf("%w", err)
		}
	}
	if len(b.lines) == 0 {
		return firstSkipped
	}
	return nil
}

// isParameter does not count a bare database number, which could be a value.
func isParameter(cell string) bool { return parametersByName[textfile.Fold(cell)] != nil }

// isHeading tells a title or header from a row whose parameter is only mistyped.
func isHeading(cells []string) bool {
	words := strings.FieldsFunc(cells[0], func(r rune) bool { return strings.ContainsRune(" \t,;|:=", r) })
	if _, err := Lookup(cells[0]); err == nil || len(words) > 0 && isParameter(words[0]) {
		return false
	}
	if len(cells) == 1 {
		return true
	}
	if suggest(cells[0]) != "" {
		return false
	}
	for _, p := range parameters {
		if _, err := p.Parse(cells[1]); err == nil {
			return false
		}
	}
	_, err := textfile.Integer(cells[1])
	return err != nil
}

// TOML writes the whole configuration in the form that [ReadConfig] reads.
func (c Config) TOML() string {
	var out strings.Builder
	fmt.Fprintf(&out, "version = %d\n", configVersion)
	var packet BlockID
	for _, p := range parameters {
		if p.Packet != packet {
			packet = p.Packet
			fmt.Fprintf(&out, "\n# Cfg %v\n", packet)
		}
		fmt.Fprintf(&out, "%s = %d\n", p.Name, p.Get(&c))
	}
	return out.String()
}
