// Package openapi serves the OpenAPI document that describes all of Satchel's APIs.
package openapi

import (
	_ "embed"
	"encoding/json"
	"net/http"
	"sync"

	"github.com/labstack/echo/v4"
	"go.yaml.in/yaml/v3"
)

//go:embed openapi.yaml
var document []byte

var asJSON = sync.OnceValues(func() ([]byte, error) {
	var tree map[string]any
	if err := yaml.Unmarshal(document, &tree); err != nil {
		return nil, err
	}
	return json.Marshal(tree)
})

// Mount adds GET /openapi.json and GET /openapi.yaml to a server. They need no key.
func Mount(e *echo.Echo) {
	e.GET("/openapi.yaml", func(c echo.Context) error { return c.Blob(http.StatusOK, "application/yaml", document) })
	e.GET("/openapi.json", func(c echo.Context) error {
		text, err := asJSON()
		if err != nil {
			return err
		}
		return c.JSONBlob(http.StatusOK, text)
	})
}
