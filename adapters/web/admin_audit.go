package web

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/filestore"
)

func (a *admin) audit(c echo.Context) (err error) {
	ctx := c.Request().Context()
	page := struct {
		Match   string
		Entries []filestore.AuditEntry
		Pager   pager
	}{Match: strings.TrimSpace(c.QueryParam("match"))}
	total, err := a.store.CountAudit(ctx, page.Match)
	if err != nil {
		return err
	}
	page.Pager = paginate(c, total)
	if page.Entries, err = a.store.Audit(ctx, page.Match, page.Pager.Offset, pageSize); err != nil {
		return err
	}
	// Who does what in their own chat shows only to an admin who asks about that person.
	for i, entry := range page.Entries {
		if entry.Space.Kind() == filestore.Personal && entry.Actor != page.Match {
			page.Entries[i].Actor = ""
		}
	}
	return render(c, http.StatusOK, "audit", page)
}
