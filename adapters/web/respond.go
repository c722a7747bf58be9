package web

import (
	"errors"
	"mime"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/apikey"
)

const maxBody = 1 << 20

func wantsPage(c echo.Context) bool {
	return strings.Contains(c.Request().Header.Get("Accept"), "text/html")
}

// attach makes the response a download, which can never run on this origin.
func attach(c echo.Context, name string) {
	header := c.Response().Header()
	header.Set("Content-Type", "application/octet-stream")
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

func page(c echo.Context, status int, name string) error {
	html, err := assets.ReadFile("assets/" + name)
	if err != nil {
		return err
	}
	return c.HTMLBlob(status, html)
}

// decode reads a JSON body of at most 1 MB.
func decode[T any](c echo.Context) (body T, err error) {
	request := c.Request()
	request.Body = http.MaxBytesReader(c.Response(), request.Body, maxBody)
	if c.Echo().JSONSerializer.Deserialize(c, &body) != nil {
		return body, echo.NewHTTPError(http.StatusBadRequest, "The request is not JSON of at most 1 MB.")
	}
	return body, nil
}

// refusal turns the refusals of the store and the keyring, whose text is fit to show, into a response.
func refusal(err error) error {
	for known, status := range map[error]int{
		filestore.ErrNotFound: http.StatusNotFound, filestore.ErrForbidden: http.StatusForbidden,
		filestore.ErrExists: http.StatusConflict, filestore.ErrInvalid: http.StatusBadRequest,
		filestore.ErrTooLarge: http.StatusRequestEntityTooLarge, filestore.ErrQuota: http.StatusRequestEntityTooLarge,
		filestore.ErrDiskFull: http.StatusInsufficientStorage,
		apikey.ErrInvalid:     http.StatusBadRequest, apikey.ErrNotFound: http.StatusNotFound,
	} {
		if errors.Is(err, known) {
			return echo.NewHTTPError(status, err.Error())
		}
	}
	return err
}
