package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/egse/internal/evidence/folder"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

const stdinName = "standard input"

// load parses a file, or standard input for "-".
func load[T any](a *app, path string, parse func(name string, r io.Reader) (T, error)) (T, error) {
	if path == "-" {
		return parse(stdinName, a.stdin)
	}
	return textfile.Load(path, parse)
}

// stream hands over a file, or standard input for "-", and buffers what is written to standard output meanwhile.
func (a *app) stream(path string, read func(name string, r io.Reader, out *bufio.Writer) error) error {
	out := bufio.NewWriterSize(a.stdout, 1<<16)
	_, err := load(a, path, func(name string, r io.Reader) (struct{}, error) {
		return struct{}{}, read(name, flushingReader{r, out}, out)
	})
	if flushed := out.Flush(); flushed != nil {
		return exit{benchFault, flushed}
	}
	return err
}

// flushingReader lets the output of a live pipe appear before each wait for more input.
type flushingReader struct {
	io.Reader
	out *bufio.Writer
}

func (f flushingReader) Read(p []byte) (int, error) {
	if err := f.out.Flush(); err != nil {
		return 0, err
	}
	return f.Reader.Read(p)
}

// profileFlag adds --profile, and returns what reads it.
func (a *app) profileFlag(c *cobra.Command) func() (*lsl.Profile, error) {
	path := c.Flags().String("profile", "", "interface profile `FILE`, in place of the built-in one")
	return func() (*lsl.Profile, error) {
		if *path == "" {
			return lsl.DefaultProfile(), nil
		}
		return load(a, *path, lsl.ReadProfile)
	}
}

func (a *app) readConfig(path string) (lsl.Config, error) {
	config, err := load(a, path, lsl.ReadConfig)
	if info, absent := os.Stat(path); err == nil && absent == nil && info.Mode().IsRegular() && info.Size() == 0 {
		fmt.Fprintf(a.stderr, "warning: %s is empty, so every parameter has its default\n", path)
	}
	if err == nil {
		for _, advice := range config.Advice() {
			fmt.Fprintf(a.stderr, "warning: %s: %s\n", path, advice)
		}
	}
	return config, err
}

// outputs are the files that a command streams to.
type outputs struct {
	inputs  []string
	files   []*os.File
	buffers []*bufio.Writer
}

// check refuses a path that would destroy an input or another output. Check all before creating any.
func (o *outputs) check(paths ...string) error {
	for _, path := range paths {
		for _, other := range o.inputs {
			a, errA := os.Stat(path)
			b, errB := os.Stat(other)
			if path != "" && path != os.DevNull && (path == other || errA == nil && errB == nil && a.Mode().IsRegular() && os.SameFile(a, b)) {
				return fmt.Errorf("%s is named twice; each output needs a file of its own", path)
			}
		}
		o.inputs = append(o.inputs, path)
	}
	return nil
}

// create gives nil for "", and stdout for "-".
func (o *outputs) create(path string, stdout io.Writer) (io.Writer, error) {
	if path == "" {
		return nil, nil //nolint:nilnil // No output was asked for.
	}
	if path != "-" {
		f, err := os.Create(path)
		if err != nil {
			return nil, err
		}
		o.files, stdout = append(o.files, f), f
	}
	o.buffers = append(o.buffers, bufio.NewWriterSize(stdout, 1<<16))
	return o.buffers[len(o.buffers)-1], nil
}

// createAll creates each path's writer. It returns where to print for a person: standard output, unless that is taken.
func (a *app) createAll(o *outputs, writers map[*string]*io.Writer) (report io.Writer, err error) {
	report = a.stdout
	for path := range writers {
		if err := cmp.Or(o.check(*path), checkWritable(*path)); err != nil {
			return nil, err
		} else if *path == "-" {
			report = a.stderr
		}
	}
	for path, writer := range writers {
		if *writer, err = o.create(*path, a.stdout); err != nil {
			return nil, err
		}
	}
	return report, nil
}

func (o *outputs) close() (err error) {
	for _, b := range o.buffers {
		err = cmp.Or(err, b.Flush())
	}
	for _, f := range o.files {
		err = cmp.Or(err, f.Close())
	}
	*o = outputs{}
	return err
}

// checkWritable finds out early that a file could not be written when the work is done, or would spoil evidence.
func checkWritable(path string) error {
	if path == "" || path == "-" {
		return nil
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("%s cannot be written: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s cannot be written: it is a folder", path)
	}
	target, _ := filepath.EvalSymlinks(path) // It is empty for a new file.
	if dir := filepath.Dir(cmp.Or(target, path)); folder.IsEvidence(dir) {
		return fmt.Errorf("%s cannot be written: %s is an evidence folder, and any change would break its seal", path, dir)
	}
	return nil
}
