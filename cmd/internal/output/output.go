// Package output creates the files that a command writes. It refuses a path that would destroy one of the command's
// inputs, another of its outputs, or sealed evidence.
//
// Everywhere, the path "" means that the output was not asked for, and "-" means standard output.
package output

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"example.com/egse/internal/evidence/folder"
)

const bufferSize = 1 << 16

// Files are the outputs of one command. The zero value is for a command that reads no file.
type Files struct {
	taken   []string
	files   []*os.File
	buffers []*bufio.Writer
}

// Protecting gives outputs that may not overwrite these inputs.
func Protecting(inputs ...string) *Files {
	isStdin := func(path string) bool { return path == "-" }
	return &Files{taken: slices.DeleteFunc(slices.Clone(inputs), isStdin)}
}

// Reserve checks that a path is free and can be written, and keeps later outputs off it. It creates nothing.
func (f *Files) Reserve(path string) error {
	if path == "" || path == os.DevNull {
		return nil
	}
	if slices.ContainsFunc(f.taken, func(other string) bool { return sameFile(path, other) }) {
		return fmt.Errorf("%s is named twice; each output needs a file of its own", path)
	}
	f.taken = append(f.taken, path)
	return CheckWritable(path)
}

func sameFile(pathA, pathB string) bool {
	a, errA := os.Stat(pathA)
	b, errB := os.Stat(pathB)
	return pathA == pathB || errA == nil && errB == nil && a.Mode().IsRegular() && os.SameFile(a, b)
}

// Create gives a buffered writer, or nil for "". It does not check the path; [Files.Reserve] does.
func (f *Files) Create(path string, stdout io.Writer) (io.Writer, error) {
	if path == "" {
		return nil, nil
	}
	destination := stdout
	if path != "-" {
		file, err := os.Create(path)
		if err != nil {
			return nil, err
		}
		f.files, destination = append(f.files, file), file
	}
	buffer := bufio.NewWriterSize(destination, bufferSize)
	f.buffers = append(f.buffers, buffer)
	return buffer, nil
}

// Target is a path, and the place for its writer.
type Target struct {
	path   string
	writer *io.Writer
}

// To asks [Files.CreateAll] to put the path's writer in *writer.
func To(path string, writer *io.Writer) Target { return Target{path, writer} }

// CreateAll reserves every path before it creates any, so that a refusal leaves all the files as they were.
func (f *Files) CreateAll(stdout io.Writer, targets ...Target) (stdoutTaken bool, err error) {
	for _, t := range targets {
		if err := f.Reserve(t.path); err != nil {
			return false, err
		}
		stdoutTaken = stdoutTaken || t.path == "-"
	}
	for _, t := range targets {
		if *t.writer, err = f.Create(t.path, stdout); err != nil {
			return false, err
		}
	}
	return stdoutTaken, nil
}

// Close flushes and closes the files, and reports the first write that failed. A second call does nothing.
func (f *Files) Close() (err error) {
	for _, buffer := range f.buffers {
		err = cmp.Or(err, buffer.Flush())
	}
	for _, file := range f.files {
		err = cmp.Or(err, file.Close())
	}
	*f = Files{}
	return err
}

// Write creates, fills and closes one output. Check its path before the work that gives its content.
func Write(path string, stdout io.Writer, fill func(io.Writer) error) error {
	var files Files
	w, err := files.Create(path, stdout)
	if w == nil {
		return err
	}
	return cmp.Or(fill(w), files.Close())
}

// CheckWritable finds out early that a file could not be written when the work is done, or would spoil evidence.
func CheckWritable(path string) error {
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
