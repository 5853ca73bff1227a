//! ROS occupancy maps as models, with places in metres.

use insta::assert_snapshot;

use crate::pictures::words_in;
use crate::project::Project;

const YAML: &str = "image: rooms.pgm\nresolution: 0.1\norigin: [-1, 2, 0]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.25\n";
const MISSION: &str = "model \"floor.ts\" from (-0.9 m, 2.1 m)\nstep 500 ms\n\
                       label Bay = (0.3 m, 2.1 m) to (0.5 m, 2.3 m)\nspec job = [Bay]^[0, 20]\n";

/// Two rooms of 16×8 pixels in all, with a door of four pixels in the wall between them.
fn rooms() -> Vec<u8> {
    let grey = |at: usize| if at % 16 == 8 && !(2..6).contains(&(at / 16)) { 0 } else { 254 };
    b"P5 16 8 255\n".iter().copied().chain((0..16 * 8).map(grey)).collect()
}

fn project(keys: &str) -> Project {
    let model = format!("!Grid\noccupancy: maps/rooms.yaml\n{keys}\n");
    let files = [("floor.ts", &*model), ("maps/rooms.yaml", YAML), ("m.twtl", MISSION)];
    let project = Project::new(&files);
    project.write("maps/rooms.pgm", rooms());
    project
}

#[test]
fn a_plan_is_in_metres_and_says_its_top_speed() {
    let project = project("cell: 0.2");
    let plan = &project.run("synth m.twtl --format json").rows()[0];
    assert_eq!((&plan["end"], &plan["travel"]), (&7.into(), &1.4.into()));
    assert_eq!(plan["top_speed"], 0.4);
    let text = project.run("synth m.twtl").stdout;
    assert!(text.contains("Travel: 1.4 m,") && text.contains("top speed of 0.4 m/s"), "{text}");
    for form in ["", "--steps", "--format svg"] {
        let shown = project.run(format!("synth m.twtl {form}").trim_end()).stdout;
        assert!(shown.contains("(-0.9 m, 2.1 m)") && !shown.contains("(0, 3)"), "{shown}");
    }
    let waypoints = project.run("synth m.twtl --format csv").stdout;
    assert_eq!(waypoints.lines().nth(1), Some("job,0,\"(0, 3)\",-0.9,2.1,,0"));
    let line = "synth -e '[x > 0 & y > 2.5]^[0, 30]' --model maps/rooms.yaml --format json --from";
    assert_eq!(project.run(&format!("{line} '(-1 m, 2 m)'")).rows()[0]["end"], 15);
}

#[test]
fn the_run_of_a_failed_assert_is_in_metres() {
    let project = project("cell: 0.2");
    project.write("m.twtl", format!("{MISSION}assert there = Bay\n"));
    let found = project.run("check m.twtl");
    let text = found.stdout + &found.stderr;
    assert!(text.contains("fails on the run (-0.9 m, 2.1 m)"), "{text}");
}

#[test]
fn the_picture_has_axes_in_metres() {
    let svg = project("cell: 0.2").run("synth m.twtl --format svg").stdout;
    let words = words_in(&svg);
    assert!(["-1 m", "0 m", "2 m"].iter().all(|tick| words.contains(tick)), "{words}");
}

#[test]
fn a_place_too_near_a_wall_is_moved_by_its_fix() {
    let project = project("radius: 0.1");
    let mission = "model \"floor.ts\" from (-0.25 m, 2.05 m)\nlabel A = (-0.05 m, 2.75 m)\nspec s = [A]^[0, 30]\n";
    project.write("m.twtl", mission);
    assert_snapshot!(project.run("check m.twtl --format json").column("message").join("\n"), @"
    `(-0.25 m, 2.05 m)` is within the robot's radius (0.1 m) of a wall or another obstacle; the nearest free place is `(-0.35 m, 2.05 m)`
    `(-0.05 m, 2.75 m)` is within the robot's radius (0.1 m) of a wall or another obstacle; the nearest free place is `(0.05 m, 2.75 m)`
    ");
    let text = project.run("check m.twtl").stdout;
    assert!(text.contains("Move it to `(-0.35 m, 2.05 m)`"), "{text}");
}

#[test]
fn a_way_that_only_large_cells_close_is_pointed_out() {
    let project = project("cell: 0.4");
    for line in ["synth m.twtl", "check m.twtl"] {
        let outcome = project.run(line);
        assert!(outcome.status == 1 && outcome.stdout.contains("`cell: 0.2`"), "{outcome}");
    }
    project.write("floor.ts", "!Grid\noccupancy: maps/rooms.yaml\ncell: 0.4\nradius: 0.2\n");
    let outcome = project.run("synth m.twtl");
    assert!(outcome.status == 1 && !outcome.stdout.contains("`cell"), "{outcome}");
}

#[test]
fn the_hook_checks_a_map_only_through_the_missions_that_use_it() {
    let project = project("cell: 0.2");
    project.write("other/broken.yaml", YAML);
    project.write("other/photo.png", b"\x89PNG\0");
    let hook = |file: &str| project.run(&format!("check --skip-unrelated {file}"));
    assert_eq!(hook("other/broken.yaml other/photo.png").to_string(), hook("yard.twt").to_string());
    assert_eq!(project.run("check other/broken.yaml").status, 1);
    assert_eq!(hook("maps/rooms.yaml maps/rooms.pgm").stdout, "Checked 1 file: no problems.\n");
    project.write("maps/rooms.pgm", &rooms()[..40]);
    for file in ["maps/rooms.yaml", "maps/rooms.pgm"] {
        let outcome = hook(file);
        assert!(outcome.status == 1 && outcome.stdout.contains("m.twtl"), "{outcome}");
    }
}

#[test]
fn metres_are_formatted_and_need_their_unit() {
    let project = project("");
    let formatted = project.pipe("label A=(1.50m,-2 m)to(3,4)\n", "fmt -");
    assert_eq!(formatted.stdout, "label A = (1.50 m, -2 m) to (3, 4)\n");
    let places = ["(1.5, 2)", "(1, 2 m)", "(1 m, 20 cm)", "(1 m, 2 m, 3 m)", "(1 m)", "(1 m, 2 m)"];
    let said = places.map(|place| {
        project.write(
            "m.twtl",
            format!("model \"yard.ts\"\nlabel A = {place}\nspec s = [A]^[0, 9]\n"),
        );
        project.run("check m.twtl --format json").column("message").join("\n")
    });
    assert_snapshot!(said.join("\n"), @"
    a place in metres has `m` after each number, as in `(2.1 m, 7.6 m)`; a cell has whole numbers, as in `(3, 4)`
    a place in metres has `m` after each number, as in `(2.1 m, 7.6 m)`; a cell has whole numbers, as in `(3, 4)`
    expected `m`, since places are in metres, found `cm`
    a place in metres has only an x and a y
    expected a place's x and y, as in `(2.1 m, 7.6 m)`, found `)`
    `(1 m, 2 m)` is in metres, which only a ROS occupancy map has; on this model, name a state or a cell such as `(3, 4)`
    ");
}
