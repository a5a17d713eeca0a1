package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestGeneratedPagesAreCurrent(t *testing.T) {
	for name, text := range pages() {
		if string(testkit.Read(t, testkit.Root("docs", name))) != text {
			t.Errorf("docs/%s is stale; run go generate ./...", name)
		}
	}
}

func TestLinksLeadToFiles(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
	NewWithT(t).Expect(filepath.WalkDir(testkit.Root(), func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			for _, match := range link.FindAllSubmatch(testkit.Read(t, path), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(path), string(match[1]))); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		}
		return err
	})).To(Succeed())
}
