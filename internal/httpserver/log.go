package httpserver

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
)

type requestIDKey struct{}

// logRequests logs each request by its route's pattern. The path and query may hold a name or a signature.
func logRequests(log *slog.Logger) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			start := time.Now()
			id := strconv.FormatUint(rand.Uint64(), 36)
			ctx := context.WithValue(c.Request().Context(), requestIDKey{}, id)
			c.SetRequest(c.Request().WithContext(ctx))
			c.Response().Header().Set(echo.HeaderXRequestID, id)

			err := next(c)
			if err != nil {
				c.Error(err)
			}
			status, level := c.Response().Status, slog.LevelDebug
			if status >= http.StatusInternalServerError {
				level = slog.LevelError
			}
			if log.Enabled(ctx, level) {
				log.Log(ctx, level, "request", "method", c.Request().Method, "route", c.Path(), "status", status,
					"took", time.Since(start).Round(time.Microsecond), "error", err)
			}
			return nil
		}
	}
}

// WithRequestIDs adds the request's ID to whatever is logged with its context.
func WithRequestIDs(handler slog.Handler) slog.Handler { return requestIDs{handler} }

type requestIDs struct{ slog.Handler }

func (h requestIDs) Handle(ctx context.Context, record slog.Record) error {
	if id, ok := ctx.Value(requestIDKey{}).(string); ok {
		record.AddAttrs(slog.String("request", id))
	}
	return h.Handler.Handle(ctx, record)
}

func (h requestIDs) WithAttrs(attrs []slog.Attr) slog.Handler {
	return requestIDs{h.Handler.WithAttrs(attrs)}
}

func (h requestIDs) WithGroup(name string) slog.Handler { return requestIDs{h.Handler.WithGroup(name)} }
