package textfile

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
)

func TestEncodingsAndLineEndsReadAlike(t *testing.T) {
	const plain = "a = 1\nb = µ\n"
	forms := []string{plain, "\uFEFF" + plain, "a = 1\r\nb = µ", "a = 1\rb = µ\r", "a\u00A0= 1\nb = µ\n"}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			text, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
			forms = append(forms, text)
		}
	}
	for _, form := range forms {
		NewWithT(t).Expect(ReadAll("f", strings.NewReader(form))).To(Equal(plain), "%q", form)
	}
}

func TestLimitsAndBinaryDataAreRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"ok\nPK\x03\x04\x00":                    "f:2: this is binary data",
		"ok\n" + strings.Repeat("x", MaxLine*2): "f:2: the line is longer",
		strings.Repeat("a = 1\n", MaxSize/5):    "f: the file is larger",
	} {
		_, err := ReadAll("f", strings.NewReader(text))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(cause)))
	}
}

func TestIntegers(t *testing.T) {
	g := NewWithT(t)
	for _, text := range []string{"7443", "+7443", "007443", "$1D13", "0X1d13", "7443.0", "7443,00", "7 443", "7_443", "7.443e3", "7.443E+03"} {
		g.Expect(Integer(text)).To(BeEquivalentTo(7443), text)
	}
	g.Expect(Integer("1,234,567")).To(BeEquivalentTo(1234567))
	for _, text := range []string{"", "7,443", "7.000", "1.5", "1.23E+08", "0x", "$-1", "1e99", "99999999999999999999", "seven"} {
		_, err := Integer(text)
		g.Expect(err).To(HaveOccurred(), text)
	}
}

func TestHex(t *testing.T) {
	g := NewWithT(t)
	for _, text := range []string{"801d", "80 1D", "$80,$1D", "0x80:0x1d", " 801D\t"} {
		g.Expect(Hex(text)).To(Equal([]byte{0x80, 0x1D}), text)
	}
	for _, text := range []string{"801", "8 0", "80zz"} {
		g.Expect(Hex(text)).Error().To(HaveOccurred(), text)
	}
}

func FuzzText(f *testing.F) {
	f.Add("1,\"2;3\"\r\n$1D13\n\xff\xfe1\x00")
	f.Fuzz(func(t *testing.T, text string) {
		for lines := NewLines("f", strings.NewReader(text)); lines.Next(); {
			if strings.ContainsAny(lines.Text(), "\r\n\x00") {
				t.Fatalf("line %q", lines.Text())
			}
			cells, _ := Cells(lines.Text(), Separator(lines.Text()))
			for _, cell := range cells {
				_, _ = Integer(cell)
				_, _ = Hex(cell)
			}
		}
	})
}
