#include "studies/problem/states.h"

#include "core/vtk.h"

#include <math.h>
#include <string.h>

void gw_values_at_centres(const gw_march *march, const double *array, double *rows)
{
    const gw_mesh *mesh = &march->mesh;
    for (size_t j = 0; j < mesh->cells[1]; j++) {
        for (size_t i = 0; i < mesh->cells[0]; i++) {
            const gw_point centre = {gw_mesh_coordinate(mesh, 0, (double)i + 0.5),
                                     gw_mesh_coordinate(mesh, 1, (double)j + 0.5)};
            const double volume = gw_mesh_volume(mesh, i, j);
            const bool open =
                volume == 1 ||
                (volume > 0 && gw_region_depth(march->stepper.equation->region, centre) >= 0);
            *rows++ = open ? array[gw_mesh_index(mesh, i, j)] : 0;
        }
    }
}

/* With `count` > 0, so many of them. */
static gw_array shape_of(const gw_march *march, size_t count)
{
    gw_array array = {{count}, NULL};
    size_t rank = count > 0;
    for (int axis = march->stepper.equation->dimensions; axis-- > 0;)
        array.shape[rank++] = march->mesh.cells[axis];
    return array;
}

gw_status gw_add_final_state(const gw_march *march, gw_report *report, gw_error *err)
{
    const gw_mesh *mesh = &march->mesh;
    double *values = NULL;
    GW_TRY(gw_report_add_array(report, "final", shape_of(march, 0), &values, err));
    gw_values_at_centres(march, march->state, values);
    for (int axis = 0; axis < march->stepper.equation->dimensions; axis++) {
        GW_TRY(gw_report_add_array(report, axis == 0 ? "x" : "y",
                                   (gw_array){{mesh->cells[axis]}, NULL}, &values, err));
        for (size_t k = 0; k < mesh->cells[axis]; k++)
            values[k] = gw_mesh_coordinate(mesh, axis, (double)k + 0.5);
    }
    GW_TRY(gw_report_add_array(report, "mass", shape_of(march, 0), &values, err));
    for (size_t j = 0; j < mesh->cells[1]; j++)
        for (size_t i = 0; i < mesh->cells[0]; i++)
            *values++ = march->stepper.quadrature[gw_mesh_index(mesh, i, j)] *
                        march->state[gw_mesh_index(mesh, i, j)];
    return GW_OK;
}

gw_status gw_march_with_snapshots(gw_march *march, int count, gw_snapshots *snapshots,
                                  gw_error *err)
{
    const int steps = march->stepper.method.steps;
    const size_t size = march->mesh.cells[0] * march->mesh.cells[1];
    count = count > steps ? steps + 1 : count;
    GW_TRY(gw_memory_check(2.0 * sizeof(double) * (double)size * count, "the array of snapshots",
                           "take fewer snapshots", GW_NOWHERE, err));
    *snapshots = (gw_snapshots){.value = GW_NEW(&march->arena, double, size *(size_t)count),
                                .time = GW_NEW(&march->arena, double, (size_t)count)};
    if (march->arena.failed)
        return GW_NO_MEMORY(err);
    for (int k = 0; k < count; k++) {
        const int step = count == 1 ? steps : (int)lround((double)steps * k / (count - 1));
        GW_TRY(gw_march_until(march, step, err));
        if (march->steps_done < step)
            break;
        gw_values_at_centres(march, march->state, snapshots->value + size * snapshots->count);
        snapshots->time[snapshots->count++] = gw_march_time(march);
    }
    return gw_march_until(march, steps, err);
}

static gw_status write_vtk(const gw_march *march, const gw_snapshots *snapshots, gw_folder *folder,
                           gw_error *err)
{
    const gw_mesh *mesh = &march->mesh;
    FILE *series = NULL;
    GW_TRY(gw_folder_add(folder, "snapshots.vtk.series", &series, err));
    (void)fputs("{\"file-series-version\": \"1.0\", \"files\": [", series);
    for (size_t k = 0; k < snapshots->count; k++) {
        char name[32];
        char time[GW_NUMBER_SIZE];
        FILE *file = NULL;
        gw_format(name, sizeof name, "snapshot-%03zu.vtk", k);
        gw_print_exact(time, snapshots->time[k]);
        GW_TRY(gw_folder_add(folder, name, &file, err));
        gw_vtk_write("density", mesh->box, mesh->cells,
                     snapshots->value + k * mesh->cells[0] * mesh->cells[1], file);
        (void)fprintf(series, "%s\n  {\"name\": \"%s\", \"time\": %s}", k ? "," : "", name, time);
    }
    (void)fputs("\n]}\n", series);
    return GW_OK;
}

gw_status gw_add_snapshots(const gw_march *march, const gw_snapshots *snapshots, gw_study *study,
                           gw_error *err)
{
    if (snapshots->count == 0)
        return GW_OK;
    const gw_array shape = shape_of(march, snapshots->count);
    double *values = NULL;
    GW_TRY(gw_report_add_array(study->report, "snapshots", shape, &values, err));
    memcpy(values, snapshots->value, gw_array_size(&shape) * sizeof *values);
    GW_TRY(gw_report_add_array(study->report, "snapshot_t", (gw_array){{snapshots->count}, NULL},
                               &values, err));
    memcpy(values, snapshots->time, snapshots->count * sizeof *values);
    return study->folder ? write_vtk(march, snapshots, study->folder, err) : GW_OK;
}
