// Package input opens what a command reads, which may be a file, a pipe or standard input.
package input

import (
	"bufio"
	"fmt"
	"io"
	"os"
)

// StdinName stands for the path "-" in messages.
const StdinName = "standard input"

// mostSpooled keeps an endless pipe from filling the disk.
const mostSpooled = 4 << 30

// File is an input that can be read more than once.
type File struct {
	*os.File
	// Label is the input's name in messages.
	Label     string
	temporary bool
}

// Seekable opens a path, or stdin for "-". A pipe is first copied to a temporary file.
func Seekable(path string, stdin *os.File) (*File, error) {
	f := &File{File: stdin, Label: StdinName}
	if path != "-" {
		opened, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		f = &File{File: opened, Label: path}
	}
	info, err := f.Stat()
	if err == nil && info.Mode().IsRegular() {
		return f, nil
	}
	defer f.Close()
	if err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not a file", f.Label)
	}
	return spool(f)
}

func spool(pipe *File) (*File, error) {
	temporary, err := os.CreateTemp("", "egse-*")
	if err != nil {
		return nil, err
	}
	f := &File{File: temporary, Label: pipe.Label, temporary: true}
	n, err := io.Copy(temporary, io.LimitReader(pipe.File, mostSpooled))
	if n == mostSpooled {
		err = fmt.Errorf("%s: a pipe may give at most 4 GiB; save it to a file", f.Label)
	}
	if err == nil {
		_, err = f.Seek(0, io.SeekStart)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close also removes the copy of a pipe.
func (f *File) Close() error {
	if f.temporary {
		defer os.Remove(f.Name())
	}
	return f.File.Close()
}

// Flushing flushes out before each read of r, so that the results from a live pipe appear while it waits for more.
func Flushing(r io.Reader, out *bufio.Writer) io.Reader { return flushingReader{r, out} }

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
