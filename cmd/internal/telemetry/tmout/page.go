package tmout

import (
	_ "embed"
	"html/template"
	"io"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/report"
)

//go:embed page.html
var pageText string

// Page is a self-contained view of a file.
type Page struct {
	Title    string
	Summary  Summary
	Errors   []string // The first few.
	Sections []Section
}

// Section is a group of charts.
type Section struct {
	Title, Note string
	Charts      []evidence.Chart
}

// Note keeps an error for the page, if it is among the first.
func (p *Page) Note(err error) {
	const most = 20
	if len(p.Errors) < most {
		p.Errors = append(p.Errors, err.Error())
	}
}

// Write gives the page as HTML.
func (p Page) Write(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"draw": report.Draw, "style": func() template.CSS { return template.CSS(report.Style) },
	}).Parse(pageText)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}
