package main

import (
	"os"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/tools/go/packages"

	"example.com/egse/internal/testkit"
)

// Checking the types from source takes seconds, where compiling for another system takes a minute.
func TestItNeedsNoCCompilerOnAnySystem(t *testing.T) {
	testkit.Long(t)
	testkit.OnlyThorough(t)
	for _, target := range []string{"linux/arm64", "darwin/arm64", "windows/amd64"} {
		system, architecture, _ := strings.Cut(target, "/")
		program, err := packages.Load(&packages.Config{
			Context: t.Context(), Mode: packages.NeedImports | packages.NeedDeps | packages.NeedTypes | packages.NeedSyntax,
			Env: append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture),
		}, ".")
		NewWithT(t).Expect(program, err).To(HaveLen(1))
		for p := range packages.Postorder(program) {
			NewWithT(t).Expect(p.Errors).To(BeEmpty(), target)
		}
	}
}
