#include "io/input.h"

#include "base/parallel.h"
#include "io/system_error.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static void destroy(void *object)
{
    tw_input *self = object;
    if (self->descriptor >= 0)
        close(self->descriptor);
    tw_free(self->bytes);
}

tw_status tw_input_open(tw_context *context, const char *path, tw_input **input)
{
    tw_input *self = *input = tw_object_new(context, sizeof *self, destroy);
    if (!self)
        return TW_NO_MEMORY;
    bool standard = strcmp(path, "-") == 0;
    self->context = context;
    snprintf(self->name, sizeof self->name, "%s", standard ? "standard input" : path);
    self->descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

    struct stat facts;
    int error = self->descriptor < 0 || fstat(self->descriptor, &facts) != 0 ? errno
                : S_ISDIR(facts.st_mode)                                     ? EISDIR
                                                                             : 0;
    if (self->descriptor >= 0 && !error) {
        /* Some of the system's own files claim to be empty. */
        self->seekable =
            S_ISREG(facts.st_mode) && facts.st_size > 0 && lseek(self->descriptor, 0, SEEK_CUR) == 0;
        self->size = self->seekable ? (uint64_t)facts.st_size : 0;
        return TW_OK;
    }
    tw_status status = error == EINTR ? TW_INTERRUPTED : tw_fail_system(context, "read", self->name, error);
    tw_release(self);
    *input = NULL;
    return status;
}

bool tw_input_copy(const tw_input *self, uint64_t offset, size_t count, void *bytes)
{
    if (count == 0)
        return true;
    if (offset <= self->loaded && count <= self->loaded - offset) {
        memcpy(bytes, self->bytes + offset, count);
        return true;
    }
    size_t done = 0;
    while (self->seekable && done < count) {
        ssize_t got = pread(self->descriptor, (char *)bytes + done, count - done, (off_t)(offset + done));
        if (got == 0 || (got < 0 && errno != EINTR))
            break;
        done += got > 0 ? (size_t)got : 0;
    }
    return done == count;
}

static tw_status reserve(tw_input *self, uint64_t capacity)
{
    int limit = self->seekable ? TW_MAX_FILE_GIB : TW_MAX_PIPE_GIB;
    if (capacity > (uint64_t)limit << 30)
        return tw_fail(self->context, "%s is larger than the limit of %d GiB for a %s", self->name, limit,
                       self->seekable ? "file of text" : "pipe");
    char *bytes = tw_reallocate(self->context, self->bytes, (size_t)capacity + 1, 1);
    if (!bytes)
        return TW_NO_MEMORY;
    self->bytes = bytes;
    self->capacity = (size_t)capacity;
    return TW_OK;
}

static tw_status load_chunk(void *job, size_t begin, size_t end, int worker)
{
    (void)worker;
    tw_input *self = job;
    size_t offset = self->loaded + begin;
    return tw_input_copy(self, offset, end - begin, self->bytes + offset) ? TW_OK : TW_FAILED;
}

static tw_status load_from_file(tw_input *self, uint64_t count)
{
    enum { GRAIN = 4 << 20 };
    count = count < self->size ? count : self->size;
    tw_status status = reserve(self, count);
    if (status != TW_OK)
        return status;
    status = tw_parallel_for(self->context, (size_t)count - self->loaded, GRAIN, load_chunk, self);
    if (status != TW_OK)
        return status == TW_FAILED ? tw_fail_system(self->context, "read", self->name, EIO) : status;
    self->loaded = (size_t)count;
    self->complete = count == self->size;
    return TW_OK;
}

static tw_status load_from_stream(tw_input *self, size_t count)
{
    enum { FIRST_CAPACITY = 1 << 16 };
    while (self->loaded < count && !self->complete) {
        tw_status status = self->context->interrupted ? TW_INTERRUPTED : TW_OK;
        if (status == TW_OK && self->loaded == self->capacity)
            status = reserve(self, self->capacity ? 2 * (uint64_t)self->capacity : FIRST_CAPACITY);
        if (status != TW_OK)
            return status;
        /* Unlike read, poll always gives way to Ctrl-C. */
        ssize_t got = poll(&(struct pollfd){self->descriptor, POLLIN, 0}, 1, -1);
        if (got > 0)
            got = read(self->descriptor, self->bytes + self->loaded, self->capacity - self->loaded);
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return tw_fail_system(self->context, "read", self->name, errno);
        self->size = self->loaded += got > 0 ? (size_t)got : 0;
        self->complete = got == 0;
    }
    return TW_OK;
}

tw_status tw_input_load(tw_input *self, size_t count)
{
    if (self->complete || count <= self->loaded)
        return TW_OK;
    return self->seekable ? load_from_file(self, count) : load_from_stream(self, count);
}
