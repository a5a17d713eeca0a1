package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/input"
	"example.com/egse/cmd/internal/output"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// load parses a file, or standard input for "-".
func load[T any](a *app, path string, parse func(name string, r io.Reader) (T, error)) (T, error) {
	if path == "-" {
		return parse(input.StdinName, a.stdin)
	}
	return textfile.Load(path, parse)
}

// stream hands over a file, or standard input for "-", and buffers what is written to standard output meanwhile.
func (a *app) stream(path string, read func(name string, r io.Reader, out *bufio.Writer) error) error {
	out := bufio.NewWriterSize(a.stdout, 1<<16)
	_, err := load(a, path, func(name string, r io.Reader) (struct{}, error) {
		return struct{}{}, read(name, input.Flushing(r, out), out)
	})
	if flushed := out.Flush(); flushed != nil {
		return exit{benchFault, flushed}
	}
	return err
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
		a.advise(path, config)
	}
	return config, err
}

// advise warns of what the manual advises against in a file's configuration.
func (a *app) advise(path string, config lsl.Config) {
	for _, advice := range config.Advice() {
		fmt.Fprintf(a.stderr, "warning: %s: %s\n", path, advice)
	}
}

// createAll creates the outputs. It returns where to print for a person: standard output, unless that is taken.
func (a *app) createAll(files *output.Files, targets ...output.Target) (report io.Writer, err error) {
	stdoutTaken, err := files.CreateAll(a.stdout, targets...)
	if stdoutTaken {
		return a.stderr, err
	}
	return a.stdout, err
}
