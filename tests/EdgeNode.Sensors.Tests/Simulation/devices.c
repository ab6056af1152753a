/*
 * Stands in for the kernel's I2C and SPI device files, and for libgpiod 1 and 2, in an edgenode that a test starts. Each transfer goes
 * over the socket named by BOARD_SOCKET to the chips that the test simulates: see BoardServer.cs.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

static int dial(void) {
  struct sockaddr_un address = {AF_UNIX};
  strncpy(address.sun_path, getenv("BOARD_SOCKET"), sizeof address.sun_path - 1);
  int board = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  return connect(board, (struct sockaddr *)&address, sizeof address) == 0 ? board : -1;
}

static int take(int board, void *bytes, int count) {
  for (int done = 0, got; done < count; done += got > 0 ? got : 0) {
    got = read(board, (char *)bytes + done, count - done);
    if (got == 0 || (got < 0 && errno != EINTR)) return 0;
  }
  return 1;
}

/* A request is its kind, an address, the two counts and the bytes sent. An answer is 1 and the bytes asked for, or 0. */
static int ask(int board, char kind, int address, const void *sent, int sending, void *answer, int asking) {
  unsigned char request[260] = {kind, address, sending, asking}, acknowledged = 0;
  if (sending) memcpy(request + 4, sent, sending);
  if (write(board, request, 4 + sending) > 0 && take(board, &acknowledged, 1) && acknowledged && take(board, answer, asking)) return 1;
  errno = EREMOTEIO;
  return -1;
}

int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int);
  va_end(rest);
  int simulated = !strcmp(path, "/dev/i2c-1") || !strcmp(path, "/dev/spidev0.0") || !strcmp(path, "/dev/gpiochip0");
  return simulated ? dial() : syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int ioctl(int board, unsigned long request, void *argument) {
  struct i2c_rdwr_ioctl_data *i2c = argument;
  struct spi_ioc_transfer *spi = argument;
  switch ((unsigned)request) {
    case I2C_FUNCS:
      *(unsigned long *)argument = I2C_FUNC_I2C;
      return 0;
    case I2C_RDWR:
      for (struct i2c_msg *m = i2c->msgs; m < i2c->msgs + i2c->nmsgs; m++) {
        int reads = m->flags & I2C_M_RD;
        if (ask(board, 'I', m->addr, m->buf, reads ? 0 : m->len, m->buf, reads ? m->len : 0) < 0) return -1;
      }
      return i2c->nmsgs;
    case SPI_IOC_WR_MODE:
    case SPI_IOC_WR_BITS_PER_WORD:
    case SPI_IOC_WR_MAX_SPEED_HZ:
      return 0;
    case SPI_IOC_MESSAGE(1):
      return ask(board, 'S', 0, (void *)spi->tx_buf, spi->len, (void *)spi->rx_buf, spi->rx_buf ? spi->len : 0) < 0 ? -1 : (int)spi->len;
    default:
      return syscall(SYS_ioctl, board, request, argument);
  }
}

/* One shape does for every object of both libraries. None is freed. */
typedef struct { unsigned pin; int edges, edge, detection; } Line;

static Line *copy(const Line *from) { return memcpy(malloc(sizeof(Line)), from, sizeof(Line)); }
static Line *fresh(void) { return copy(&(Line){.detection = 1}); }
static int succeed(void) { return 0; }
static int pins(void) { return 54; }
static int one(void) { return 1; }

static int level(Line *line) {
  unsigned char high;
  int board = dial(), answered = ask(board, 'L', line->pin, NULL, 0, &high, 1);
  close(board);
  return answered < 0 ? -1 : high;
}

/* From then on each edge comes as a byte: 1 for rising, 2 for falling, and 0 for an error. */
static int watch(Line *line) { return ask(line->edges = dial(), 'E', line->pin, NULL, 0, NULL, 0) < 0 ? -1 : 0; }
static int next(Line *line) { unsigned char edge = 0; take(line->edges, &edge, 1); return edge; }

#define AS(name, function) void gpiod_##name(void) __attribute__((alias(#function)));
AS(chip_close, succeed)

/* libgpiod 1 */
AS(chip_open_by_number, fresh) AS(chip_num_lines, pins) AS(line_direction, one) AS(line_bias, one) AS(line_is_free, succeed)
AS(line_release, succeed) AS(line_request_input_flags, succeed) AS(line_get_value, level) AS(line_request_both_edges_events, watch)
const char *gpiod_version_string(void) { return "1.6.3"; }
Line *gpiod_chip_get_line(Line *chip, unsigned pin) { return copy(&(Line){pin}); }
int gpiod_line_event_wait(Line *line, const struct timespec *timeout) { return ppoll(&(struct pollfd){line->edges, POLLIN}, 1, timeout, NULL) > 0; }
int gpiod_line_event_read(Line *line, struct { struct timespec time; int edge; } *event) { return (event->edge = next(line)) ? 0 : -1; }

/* libgpiod 2 */
AS(chip_open, fresh) AS(chip_get_info, fresh) AS(chip_info_get_num_lines, pins) AS(chip_info_free, succeed)
AS(request_config_new, fresh) AS(request_config_set_consumer, succeed) AS(request_config_free, succeed)
AS(line_settings_new, fresh) AS(line_settings_copy, copy) AS(line_settings_free, succeed) AS(line_settings_get_direction, one)
AS(line_settings_set_direction, succeed) AS(line_settings_set_bias, succeed) AS(line_settings_set_event_clock, succeed)
AS(line_config_new, fresh) AS(line_config_reset, succeed) AS(line_config_free, succeed) AS(line_config_get_num_configured_offsets, one)
AS(line_config_get_line_settings, copy) AS(line_request_get_num_requested_lines, one) AS(line_request_get_value, level)
AS(line_request_reconfigure_lines, succeed) AS(line_request_release, succeed) AS(edge_event_buffer_new, fresh)
AS(edge_event_buffer_get_event, copy) AS(edge_event_buffer_free, succeed) AS(edge_event_copy, copy) AS(edge_event_free, succeed)
static int offsets(Line *line, unsigned *all) { *all = line->pin; return 1; }
AS(line_config_get_configured_offsets, offsets) AS(line_request_get_requested_offsets, offsets)
int gpiod_line_settings_get_edge_detection(Line *settings) { return settings->detection; }
int gpiod_line_settings_set_edge_detection(Line *settings, int detection) { settings->detection = detection; return 0; }
int gpiod_line_config_add_line_settings(Line *config, unsigned *pin, size_t count, Line *settings) { *config = *settings; config->pin = *pin; return 0; }
Line *gpiod_chip_request_lines(Line *chip, Line *request, Line *config) { Line *line = copy(config); return watch(line) ? NULL : line; }
int gpiod_line_request_get_fd(Line *line) { return line->edges; }
int gpiod_line_request_read_edge_events(Line *line, Line *buffer) { buffer->pin = line->pin; return (buffer->edge = next(line)) ? 1 : -1; }
int gpiod_edge_event_get_event_type(Line *event) { return event->edge; }
unsigned gpiod_edge_event_get_line_offset(Line *event) { return event->pin; }
