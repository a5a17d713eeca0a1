package output

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestARefusalCreatesNothing(t *testing.T) {
	g := NewWithT(t)
	source, dir := testkit.Write(t, "in.csv", "kept"), t.TempDir()
	fresh := filepath.Join(dir, "new")
	for path, cause := range map[string]string{
		source:                              "named twice",
		filepath.Dir(source) + "/./in.csv":  "named twice",
		fresh:                               "named twice",
		dir:                                 "it is a folder",
		filepath.Join(dir, "absent", "out"): "there is no folder",
	} {
		var first, second io.Writer
		_, err := Protecting(source).CreateAll(nil, To(fresh, &first), To(path, &second))
		g.Expect(err).To(MatchError(ContainSubstring(cause)))
		g.Expect(fresh).NotTo(BeAnExistingFile())
	}
	g.Expect(testkit.Read(t, source)).To(BeEquivalentTo("kept"))
}

func TestEachPathGetsItsWriter(t *testing.T) {
	g := NewWithT(t)
	path := filepath.Join(t.TempDir(), "out")
	var stdout bytes.Buffer
	var file, dash, unasked io.Writer
	files := Protecting("-") // Standard input is not standard output.
	g.Expect(files.CreateAll(&stdout, To(path, &file), To("-", &dash), To("", &unasked))).To(BeTrue())
	fmt.Fprint(file, "to the file")
	fmt.Fprint(dash, "to the screen")
	g.Expect(files.Close()).To(Succeed())
	g.Expect(testkit.Read(t, path)).To(BeEquivalentTo("to the file"))
	g.Expect(stdout.String()).To(Equal("to the screen"))
	g.Expect(unasked).To(BeNil())
}
