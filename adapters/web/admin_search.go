package web

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

// search shows what a question finds. It is posted, as it may cost a model's time.
func (a *admin) search(c echo.Context) (err error) {
	ctx := c.Request().Context()
	page := struct {
		Bots          []string
		Bot, In, Text string
		Answer        rag.Answer
		Hits          []rag.Hit
	}{Bot: shelfOf(c).Bot, In: c.Request().PostFormValue("in"), Text: strings.TrimSpace(c.Request().PostFormValue("text"))}
	if page.Bots, err = a.bots(ctx); err != nil {
		return err
	}
	scope := filestore.Scope{Shared: true}
	if page.In != "" {
		page.Bot, scope = page.In, filestore.Scope{Space: filestore.Library.Space(page.In)}
	}
	if page.Text != "" {
		if page.Hits, err = a.engine.Search(ctx, scope, rag.Query{Text: page.Text}); err != nil {
			return err
		}
		if page.Answer, err = a.engine.Ask(ctx, scope, rag.Question{Text: page.Text}); err != nil {
			return err
		}
	}
	return render(c, http.StatusOK, "search", page)
}
