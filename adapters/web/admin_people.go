package web

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/apikey"
)

// people counts what is held of the person whose ID is posted. Nothing lists people.
func (a *admin) people(c echo.Context) (err error) {
	page := struct {
		ID   string
		Held filestore.Holdings
	}{ID: c.Request().PostFormValue("id")}
	if page.ID != "" {
		if page.Held, err = a.store.Holdings(c.Request().Context(), page.ID); err != nil {
			return err
		}
	}
	return render(c, http.StatusOK, "people", page)
}

func (a *admin) exportPerson(c echo.Context) error {
	attach(c, "person.zip")
	err := a.store.ExportPerson(c.Request().Context(), apikey.AdminID, c.FormValue("id"), c.Response())
	if err != nil && !c.Response().Committed {
		c.Response().Header().Del("Content-Type")
		c.Response().Header().Del("Content-Disposition")
	}
	return err
}

func (a *admin) erasePerson(c echo.Context) error {
	err := a.store.ErasePerson(c.Request().Context(), apikey.AdminID, c.FormValue("id"))
	if errors.Is(err, filestore.ErrNotYetErased) {
		return echo.NewHTTPError(http.StatusConflict, err.Error())
	} else if err != nil {
		return err
	}
	return done(c, "/admin/people", "The person's data is erased. Earlier backups still hold it.")
}
