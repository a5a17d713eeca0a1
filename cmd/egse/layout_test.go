package main

import (
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/tools/go/packages"

	"example.com/egse/internal/testkit"
)

const module = "example.com/egse/"

// layers is the order of imports, from the top down, as docs/extending/architecture.md gives it. A package belongs to the
// longest entry that its path starts with, and may import its own layer and those below.
var layers = []string{
	"cmd",
	"cmd/internal",
	"suites",
	"procedures",
	"internal/campaign",
	"internal/evidence",
	"internal/audit",
	"egse/iasw",
	"internal/science",
	"egse",
	"hw/emulator",
	"hw/serial",
	"hw/usb",
	"hw/wire",
	"internal/bench",
	"internal/box",
	"hw",
	"internal/refmodel",
	"stimulus",
	"hsl",
	"lsl",
	"fixtures",
	"internal/ccsds",
	"internal/text",
	"internal/testkit",
}

// layerOf is -1 for a package that has no place.
func layerOf(path string) int {
	found := -1
	for i, layer := range layers {
		if strings.HasPrefix(path+"/", module+layer+"/") && (found < 0 || len(layer) > len(layers[found])) {
			found = i
		}
	}
	return found
}

func load(t *testing.T, patterns ...string) []*packages.Package {
	t.Helper()
	config := &packages.Config{Context: t.Context(), Dir: testkit.Root(), Mode: packages.NeedName | packages.NeedImports}
	loaded, err := packages.Load(config, patterns...)
	NewWithT(t).Expect(loaded, err).NotTo(BeEmpty())
	return loaded
}

func TestImportsPointDown(t *testing.T) {
	for _, p := range load(t, "./...") {
		if layerOf(p.PkgPath) < 0 {
			t.Errorf("%s has no place in the order of imports", p.PkgPath)
		}
		for imported := range p.Imports {
			if strings.HasPrefix(imported, module) && layerOf(imported) < layerOf(p.PkgPath) {
				t.Errorf("%s imports %s, which is above it", p.PkgPath, imported)
			}
		}
	}
}

func TestOnlyTheCommandsSeeTheEmulator(t *testing.T) {
	const emulator = module + "hw/emulator"
	for _, p := range load(t, "./...") {
		allowed := slices.ContainsFunc([]string{module + "cmd", emulator}, func(top string) bool { return strings.HasPrefix(p.PkgPath, top) })
		for imported := range p.Imports {
			if strings.HasPrefix(imported, emulator) && !allowed {
				t.Errorf("%s imports %s; procedures must see a unit only through its links", p.PkgPath, imported)
			}
		}
	}
}

func TestInternalHasAtMostTenSubjects(t *testing.T) {
	subjects := map[string]bool{}
	for _, p := range load(t, "./internal/...") {
		subject, _, _ := strings.Cut(strings.TrimPrefix(p.PkgPath, module+"internal/"), "/")
		subjects[subject] = true
	}
	NewWithT(t).Expect(len(subjects)).To(BeNumerically("<=", 10))
}
