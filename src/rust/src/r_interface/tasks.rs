//! What R can ask for, by name.

use super::fields::{Fields, Read};
use super::near_tasks::has_orders;
use super::work::{once, Task};
use super::{benchmark, curve_tasks, near_tasks, null_tasks, screen_tasks, test_tasks};

pub fn open(task: &str, request: &Fields) -> Read<Task> {
    match task {
        "bandwidth" => curve_tasks::default_bandwidth(request).map(once),
        "class_means" => near_tasks::class_means(request).map(once),
        "class_sizes" => screen_tasks::class_sizes(request).map(once),
        "coordinates" => curve_tasks::coordinates(request).map(once),
        "domains" => super::domain_tasks::domains(request).map(once),
        "factors" => super::domain_tasks::factors(request).map(once),
        "global_curves" => curve_tasks::global_curves(request).map(once),
        "global_tests" => test_tasks::global_tests(request),
        "group_tests" => test_tasks::group_tests(request),
        "local_curves" if has_orders(request)? => near_tasks::curves(request).map(once),
        "local_curves" => curve_tasks::local_curves(request).map(once),
        "local_tests" if has_orders(request)? => near_tasks::tests(request),
        "local_tests" => test_tasks::local_tests(request),
        "merge_ties" => test_tasks::merged_ties(request).map(once),
        "most_neighbours" => near_tasks::most_neighbours(request).map(once),
        "neighbour_distances" => screen_tasks::neighbour_distances(request).map(once),
        "pairs" => curve_tasks::pairs(request).map(once),
        "peak_rates" => benchmark::peak_rates(request).map(once),
        "permutations" => null_tasks::permutations(request).map(once),
        "rank_curves" => test_tasks::rank_curves(request).map(once),
        "screen_curves" => screen_tasks::curves(request).map(once),
        "screen_tests" => screen_tasks::tests(request),
        "seeds" => null_tasks::seeds(request).map(once),
        "simulated_residuals" => null_tasks::simulated_residuals(request).map(once),
        "time_product" => benchmark::time_product(request).map(once),
        "variograms" => null_tasks::variograms(request).map(once),
        _ => Err(request.bad("task")),
    }
}
