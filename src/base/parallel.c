#include "base/parallel.h"

#include <omp.h>
#include <pthread.h>
#include <sys/mman.h>

typedef struct loop {
    tw_context *context;
    size_t count, grain, chunks;
    tw_chunk_task task;
    void *job;
    atomic_size_t next_chunk;
    atomic_size_t first_failure; /* chunk * STATUS_RANGE + status, so that the least is the earliest */
} loop;

enum { STATUS_RANGE = 16, ROOM_PER_STACK = 8 };

static void record_failure(loop *self, size_t chunk, tw_status status)
{
    size_t failure = chunk * STATUS_RANGE + status;
    size_t known = atomic_load(&self->first_failure);
    while (failure < known && !atomic_compare_exchange_weak(&self->first_failure, &known, failure))
        ;
}

static void take_chunks(loop *self, int worker)
{
    tw_context *context = self->context;
    while (atomic_load(&self->first_failure) == SIZE_MAX) {
        size_t chunk = atomic_fetch_add(&self->next_chunk, 1);
        if (chunk >= self->chunks)
            return;
        size_t begin = chunk * self->grain;
        size_t end = chunk + 1 == self->chunks ? self->count : begin + self->grain;
        tw_status status = context->interrupted ? TW_INTERRUPTED : self->task(self->job, begin, end, worker);
        if (status != TW_OK)
            record_failure(self, chunk, status);
        if (worker == 0 && context->progress)
            context->progress(context->host, (double)end / (double)self->count);
    }
}

/* Whether the stacks of so many threads would take only a small part of the address space that is left. */
static bool has_room(int threads)
{
    pthread_attr_t defaults;
    size_t stack = 0;
    if (pthread_attr_init(&defaults) != 0)
        return false;
    pthread_attr_getstacksize(&defaults, &stack);
    pthread_attr_destroy(&defaults);
    size_t length = (size_t)threads * stack * ROOM_PER_STACK;
    void *space = mmap(NULL, length, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return space != MAP_FAILED && munmap(space, length) == 0;
}

/* OpenMP ends the process if it cannot start a thread, so under a cap on memory we ask it for fewer. */
static int team_size(tw_context *context)
{
    if (context->team_asked != context->threads) {
        context->team = context->team_asked = context->threads;
        while (context->team > 1 && !has_room(context->team - 1))
            context->team /= 2;
    }
    return context->team;
}

tw_status tw_parallel_for(tw_context *context, size_t count, size_t grain, tw_chunk_task task, void *job)
{
    loop self = {context, count, grain, tw_chunk_count(count, grain), task, job, 0, SIZE_MAX};
    if (self.chunks <= 1 || team_size(context) == 1) {
        take_chunks(&self, 0);
    } else {
#pragma omp parallel num_threads(context->team)
        take_chunks(&self, omp_get_thread_num());
    }
    size_t failure = atomic_load(&self.first_failure);
    return failure == SIZE_MAX ? TW_OK : (tw_status)(failure % STATUS_RANGE);
}
