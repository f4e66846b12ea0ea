#version 330 core

layout(location = 0) in vec3 position;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec2 lens_shift;  // in clip space

uniform mat4 to_clip;
uniform vec3 through_lens;  // factors on that shift
uniform vec4 measure;  // a plane: the camera's for depth, the lamp's for height

out float measured;
out vec2 uv;

void main() {
    gl_Position = to_clip * vec4(position, 1.0) + vec4(through_lens.xy * lens_shift, 0.0, 0.0);
    uv = vertex_uv;
    measured = dot(measure, vec4(position, 1.0));
}
