#version 330 core

// The order in which a pyrender Primitive lays out its attributes.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec2 lens_shift;  // in clip space
layout(location = 4) in vec4 vertex_color;

uniform mat4 to_clip;
uniform mat4 to_shadow;
uniform vec4 eye;  // w is 0 for an orthographic camera

// centroid: at an edge, shade a point on the face and not the pixel's centre beyond it.
centroid out vec3 normal;
centroid out vec3 color;
centroid out vec3 shadow_at;
out vec3 to_eye;
out vec3 place;
out vec2 uv;

void main() {
    gl_Position = to_clip * vec4(position, 1.0) + vec4(lens_shift, 0.0, 0.0);
    normal = vertex_normal;
    color = vertex_color.rgb;
    shadow_at = (to_shadow * vec4(position, 1.0)).xyz;
    to_eye = eye.xyz - eye.w * position;
    place = position;
    uv = vertex_uv;
}
