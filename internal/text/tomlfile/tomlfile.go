// Package tomlfile reads TOML strictly, and remembers the line of every key
// so that a bad value can be blamed on it.
package tomlfile

import (
	"errors"
	"io"
	"reflect"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"example.com/egse/internal/text/textfile"
)

// Entry is one key and its value as written. An array has several values.
type Entry struct {
	Path    []string
	Line    int
	Values  []string
	IsArray bool
}

// File is a TOML file whose syntax is good.
type File struct {
	Name    string
	Entries []Entry
	// text is the original, mended.
	text, original string
}

// Read checks the syntax of r, which errors call name.
func Read(name string, r io.Reader) (*File, error) {
	text, err := textfile.ReadAll(name, r)
	if err != nil {
		return nil, err
	}
	f := &File{Name: name, text: text, original: text}
	if err := f.parse(); err != nil {
		return nil, f.explain(err, nil)
	}
	var parser unstable.Parser
	parser.Reset([]byte(f.text))
	var table []string
	for parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			f.add(table, node)
		} else {
			table, _ = f.key(nil, node)
		}
	}
	return f, nil
}

func (f *File) key(table []string, node *unstable.Node) (path []string, line int) {
	path = append(path, table...)
	var offset uint32
	for keys := node.Key(); keys.Next(); {
		path = append(path, string(keys.Node().Data))
		offset = keys.Node().Raw.Offset
	}
	return path, 1 + strings.Count(f.text[:offset], "\n")
}

func (f *File) add(table []string, node *unstable.Node) {
	var entry Entry
	entry.Path, entry.Line = f.key(table, node)
	switch value := node.Value(); value.Kind {
	case unstable.InlineTable:
		for children := value.Children(); children.Next(); {
			f.add(entry.Path, children.Node())
		}
		return
	case unstable.Array:
		entry.IsArray = true
		for children := value.Children(); children.Next(); {
			entry.Values = append(entry.Values, string(children.Node().Data))
		}
	default:
		entry.Values = []string{string(value.Data)}
	}
	f.Entries = append(f.Entries, entry)
}

// Decode fills the struct that into points to. What the file leaves out keeps its value;
// a key that the struct lacks is an error.
func (f *File) Decode(into any) error {
	err := toml.NewDecoder(strings.NewReader(f.text)).DisallowUnknownFields().Decode(into)
	if err != nil {
		return f.explain(err, keysOf(reflect.TypeOf(into)))
	}
	return nil
}

// CheckVersion refuses a file that a later release wrote. A file with no version is taken as current.
func (f *File) CheckVersion(current int64) error {
	for _, entry := range f.Entries {
		if len(entry.Path) != 1 || !strings.EqualFold(entry.Path[0], "version") {
			continue
		}
		if n, err := textfile.Integer(strings.Join(entry.Values, " ")); err != nil || n < 1 || n > current {
			return f.Errorf("version", "version is %s, but this egse reads up to version %d; upgrade egse", strings.Join(entry.Values, " "), current)
		}
	}
	return nil
}

// Has tells whether the file sets a dotted key, or anything under it.
func (f *File) Has(key string) bool { return f.line(key, 0) != 0 }

// Errorf blames the line of a dotted key.
func (f *File) Errorf(key, format string, args ...any) error {
	return f.ErrorfAt(key, 0, format, args...)
}

// ErrorfAt is [File.Errorf] for a key that stands in several tables of an array. The first is number 0.
func (f *File) ErrorfAt(key string, number int, format string, args ...any) error {
	return textfile.Errorf(f.Name, f.line(key, number), format, args...)
}

func (f *File) line(key string, number int) int {
	for _, entry := range f.Entries {
		if strings.HasPrefix(strings.ToLower(strings.Join(entry.Path, "."))+".", key+".") {
			if number--; number < 0 {
				return entry.Line
			}
		}
	}
	return 0
}

var goField = regexp.MustCompile(`cannot decode TOML (\w+) into (?:struct field \S+ of type )?(.*)`)

func (f *File) explain(err error, known []string) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		key := unknown.Errors[0].Key()
		return textfile.Errorf(f.Name, line, "unknown key %q%s", strings.Join(key, "."), textfile.Suggest(key[len(key)-1], known))
	}
	line := 0
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if bad, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ = bad.Position()
		if match := goField.FindStringSubmatch(cause); match != nil {
			cause = "a TOML " + match[1] + " is the wrong type of value here"
		}
		if lines := strings.Split(f.original, "\n"); line >= 1 && line <= len(lines) {
			cause += ": " + textfile.Shorten(strings.TrimSpace(lines[line-1])) + advice(lines[line-1])
		}
	}
	return textfile.Errorf(f.Name, line, "%s", cause)
}

func keysOf(t reflect.Type) (keys []string) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for field := range t.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("toml"), ","); name != "" {
			keys = append(append(keys, name), keysOf(field.Type)...)
		}
	}
	return keys
}

// Text is the file's content, as UTF-8.
func (f *File) Text() string { return f.original }
