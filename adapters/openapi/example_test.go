package openapi_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/openapi"
)

func ExampleMount() {
	server := echo.New()
	openapi.Mount(server)

	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	var document struct{ OpenAPI string }
	_ = json.Unmarshal(reply.Body.Bytes(), &document)
	fmt.Println(document.OpenAPI)
	// Output: 3.0.3
}
