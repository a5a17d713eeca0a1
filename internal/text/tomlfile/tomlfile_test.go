package tomlfile_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/text/tomlfile"
)

const typed = "word = $1D13 # $FF\nlist = [$0A, 0X0B,\n  $0C]\nname = Inverted\nflag = TRUE\nprice = \"$12\"\n"

func TestValuesAsPeopleTypeThem(t *testing.T) {
	g := NewWithT(t)
	f, err := tomlfile.Read("f", strings.NewReader(typed))
	g.Expect(err).NotTo(HaveOccurred())
	var values struct {
		Word        int
		List        []int
		Name, Price string
		Flag        bool
	}
	g.Expect(f.Decode(&values)).To(Succeed())
	g.Expect([]any{values.Word, values.List, values.Name, values.Price, values.Flag}).To(Equal([]any{0x1D13, []int{10, 11, 12}, "Inverted", "$12", true}))
	g.Expect(f.Text()).To(Equal(typed))
}

func TestWhatCannotBeMendedNamesItsCause(t *testing.T) {
	for text, cause := range map[string]string{"\nx = 209,5": "f:2: .*decimal point", "x = [1;2]": "with commas", "My bench\nx = 1": "f:1: .*title", "Title": "title"} {
		_, err := tomlfile.Read("f", strings.NewReader(text))
		NewWithT(t).Expect(err).To(MatchError(MatchRegexp(cause)))
	}
}

func FuzzRead(f *testing.F) {
	f.Add(typed)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := tomlfile.Read("name", strings.NewReader(text)); err != nil {
			NewWithT(t).Expect(err.Error()).To(HavePrefix("name"))
		}
	})
}
